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
import {
  dataUrl,
  type ExportImages,
  fetchImages,
  type ImageFile,
  type ImageSources,
  imageIdsIn,
  NO_IMAGES,
  withoutImages,
} from './images.ts';
import type { ExportInfo, renderExport } from './render.ts';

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

export interface ExportedFile extends ExportInfo {
  type: string;
  bytes: Uint8Array;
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
    const shared = this.#inUse.get(key) ?? { file: this.#buildWithinBudget(job, client), refCount: 0 };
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

  async #buildWithinBudget(requested: ExportJob, client: Client): Promise<ExportedFile | Failure> {
    const post = withoutImages(requested.input.post, (id) => this.images.isBlocked(id));
    const job = { ...requested, input: { ...requested.input, post } };
    if (job.format === 'md') return this.#heldBytes < 1.25 * this.budgetBytes ? this.#build(job, NO_IMAGES) : busy();
    return this.#imageQueue.run(async () => {
      if (this.#heldBytes >= this.budgetBytes) return busy();
      return this.#build(job, await fetchImages(post, job.format, (ref) => this.images.read(ref, client)));
    });
  }

  async #build(job: ExportJob, { files, missing }: ExportImages): Promise<ExportedFile | Failure> {
    const { input, format } = job;
    const renderJob = { input, format, sources: this.#imageSources(job, files), missingImages: missing };
    const rendered = await this.#renderQueue.run(() =>
      this.worker.run<typeof renderExport>('export/render#renderExport', renderJob),
    );
    if (isFailure(rendered)) return rendered;

    const { content, ...info } = rendered;
    const imageEntries = files.map(({ name, bytes }) => ({ path: `book/${name}`, bytes, isStored: true }));
    const bytes = Array.isArray(content) ? zip([...content, ...imageEntries]) : content;
    this.#heldBytes += bytes.length;
    return { ...info, type: TYPES[format], bytes, bundleImages: format === 'bundle' ? files : undefined };
  }

  /** Plain Markdown links to its images, HTML inlines them, and the other formats hold them as files. */
  #imageSources({ input, format, instance = '' }: ExportJob, files: ImageFile[]): ImageSources {
    if (format === 'md') {
      return new Map(
        imageIdsIn(input.post).map((id) => [id, this.images.publicUrl({ id, width: DEFAULT_WIDTH }, instance)]),
      );
    }
    return new Map(files.map(({ id, name, type, bytes }) => [id, format === 'html' ? dataUrl(type, bytes) : name]));
  }
}
