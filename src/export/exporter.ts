import type { ArticleInput } from '../article/context.ts';
import type { Images } from '../images/images.ts';
import type { Client } from '../upstream/rate-limiter.ts';
import { DEFAULT_WIDTH } from '../url/image.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { busy, Queue } from '../util/queue.ts';
import { MEGABYTE, SECOND } from '../util/units.ts';
import type { Worker } from '../util/worker.ts';
import { zip } from '../util/zip.ts';
import type { Format } from './format.ts';
import { dataUrl, fetchImages, type ImageFile, imageIdsIn, withoutImages } from './images.ts';
import type { renderExport } from './render.ts';

const TYPES: Record<Format, string> = {
  md: 'text/markdown; charset=utf-8',
  bundle: 'text/markdown; charset=utf-8',
  epub: 'application/epub+zip',
  html: 'text/html; charset=utf-8',
};

/** No export with images starts while this many bytes are waiting to be sent. Plain Markdown gets a quarter more. */
const BUDGET_BYTES = 96 * MEGABYTE;

export interface ExportJob {
  /** Identifies the post, so that concurrent requests share one export. */
  key: string;
  input: ArticleInput;
  format: Format;
  /** The instance's public URL, under which the example's bundled images are found. */
  instance?: string;
}

export interface ExportedFile {
  name: string;
  type: string;
  bytes: Uint8Array;
  notices: string[];
  /** Sentences about what the post has and the file has not. */
  lacks: string[];
  /** The images that go beside a bundle's index.md. */
  bundleImages?: ImageFile[];
}

export class Exporter {
  readonly #imageQueue = new Queue({ running: 2, waiting: 16, maxWaitMs: 30 * SECOND });
  /** One at a time, so that a page that needs the worker never waits behind a whole queue of exports. */
  readonly #renderQueue = new Queue({ running: 1, waiting: 32, maxWaitMs: 30 * SECOND });
  readonly #inUse = new Map<string, { file: Promise<ExportedFile | Failure>; refCount: number }>();
  #heldBytes = 0;

  constructor(
    private readonly images: Images,
    private readonly worker: Worker,
    private readonly budgetBytes = BUDGET_BYTES,
  ) {}

  /** Builds the file once for all concurrent callers. It counts against the memory budget until the last `use` ends. */
  async withExport<T>(job: ExportJob, client: Client, use: (file: ExportedFile) => Promise<T>): Promise<T | Failure> {
    const key = `${job.key} ${job.format} ${job.instance}`;
    const shared = this.#inUse.get(key) ?? { file: this.#makeWithinBudget(job, client), refCount: 0 };
    this.#inUse.set(key, shared);
    shared.refCount += 1;
    let length = 0;
    try {
      const file = await shared.file;
      if (isFailure(file)) return file;
      length = file.bytes.length;
      return await use(file);
    } finally {
      shared.refCount -= 1;
      if (shared.refCount === 0) {
        this.#inUse.delete(key);
        this.#heldBytes -= length;
      }
    }
  }

  async #makeWithinBudget(requested: ExportJob, client: Client): Promise<ExportedFile | Failure> {
    const post = withoutImages(requested.input.post, (id) => this.images.isBlocked(id));
    const job = { ...requested, input: { ...requested.input, post } };
    if (job.format === 'md') return this.#heldBytes < 1.25 * this.budgetBytes ? this.#make(job, []) : busy();
    return this.#imageQueue.run(async () => {
      if (this.#heldBytes >= this.budgetBytes) return busy();
      return this.#make(
        job,
        await fetchImages(job.input.post, job.format, (address) => this.images.read(address, client)),
      );
    });
  }

  async #make({ input, format, instance = '' }: ExportJob, images: ImageFile[]): Promise<ExportedFile | Failure> {
    const sources = new Map(
      format === 'md'
        ? imageIdsIn(input.post).map((id) => [id, this.images.publicUrl({ id, width: DEFAULT_WIDTH }, instance)])
        : images.map(({ id, name, type, bytes }) => [id, format === 'html' ? dataUrl(type, bytes) : name]),
    );
    const written = await this.#renderQueue.run(() =>
      this.worker.run<typeof renderExport>('export/render#renderExport', { input, format, sources }),
    );
    if (isFailure(written)) return written;
    const { content, ...about } = written;
    const stored = images.map(({ name, bytes }) => ({ path: `book/${name}`, bytes, isStored: true }));
    const bytes = Array.isArray(content) ? zip([...content, ...stored]) : content;
    this.#heldBytes += bytes.length;
    return { ...about, type: TYPES[format], bytes, bundleImages: format === 'bundle' ? images : undefined };
  }
}
