import { type Zippable, zipSync } from 'fflate';
import type { ArticleInput } from '../article/context.ts';
import type { Images } from '../images/images.ts';
import type { Requester } from '../upstream/rate-limiter.ts';
import { DEFAULT_WIDTH } from '../url/image.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import type { Reservation } from '../util/memory-budget.ts';
import { Queue } from '../util/queue.ts';
import { SECOND } from '../util/units.ts';
import type { Worker } from '../util/worker.ts';
import type { Format } from './format.ts';
import {
  dataUrl,
  type ExportImages,
  fetchImages,
  type ImageFile,
  type ImageSources,
  imageIdsIn,
  NO_IMAGES,
  projectedBytes,
  withoutImages,
} from './images.ts';
import type { ExportInfo, renderExport } from './render.ts';

export interface ExportJob {
  input: ArticleInput;
  format: Format;
  /** The instance's public URL, under which the example's bundled images are found. */
  instance?: string;
}

export interface ExportedFile extends ExportInfo {
  bytes: Uint8Array;
  /** The images that go beside a bundle's index.md. */
  bundleImages?: ImageFile[];
}

export class Exporter {
  /** One at a time, because a build briefly holds its images twice. */
  readonly #imageQueue = new Queue({ running: 1, waiting: 32, maxWaitMs: 30 * SECOND });
  /** One at a time, so that a page that needs the worker never waits behind a whole queue of exports. */
  readonly #renderQueue = new Queue({ running: 1, waiting: 32, maxWaitMs: 30 * SECOND });

  constructor(
    private readonly images: Images,
    private readonly worker: Worker,
  ) {}

  /** The `reservation` ends up holding room for the file, and the caller releases it. A command needs none. */
  async build(requested: ExportJob, requester: Requester, reservation?: Reservation): Promise<ExportedFile | Failure> {
    const post = withoutImages(requested.input.post, (id) => this.images.isBlocked(id));
    const job = { ...requested, input: { ...requested.input, post } };
    if (job.format === 'md' || imageIdsIn(post).length === 0) return this.#assemble(job, NO_IMAGES, reservation);

    return this.#imageQueue.run(async () => {
      // The room is reserved at once, so that a build does not run out of it halfway.
      const noRoom = reservation?.resize(projectedBytes(post));
      if (noRoom) return noRoom;
      return this.#assemble(job, await fetchImages(post, job.format, this.images, requester), reservation);
    });
  }

  async #assemble(
    job: ExportJob,
    { files, missing }: ExportImages,
    reservation: Reservation | undefined,
  ): Promise<ExportedFile | Failure> {
    const { input, format } = job;
    const renderJob = { input, format, sources: this.#imageSources(job, files), missingImages: missing };
    const rendered = await this.#renderQueue.run(() =>
      this.worker.run<typeof renderExport>('export/render#renderExport', renderJob),
    );
    if (isFailure(rendered)) return rendered;

    const { content, ...info } = rendered;
    const bytes = content instanceof Uint8Array ? content : zipBook(content, files);
    const file = { ...info, bytes, bundleImages: format === 'bundle' ? files : undefined };
    return reservation?.resize(bytes.length) ?? file;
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

function zipBook(book: Zippable, images: ImageFile[]): Uint8Array {
  for (const { name, bytes } of images) book[`book/${name}`] = [bytes, { level: 0 }];
  return zipSync(book);
}
