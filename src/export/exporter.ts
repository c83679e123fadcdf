import { type Zippable, zipSync } from 'fflate';
import type { ArticleInput } from '../article/context.ts';
import type { Images } from '../images/images.ts';
import type { Requester } from '../upstream/rate-limiter.ts';
import { DEFAULT_WIDTH } from '../url/image.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { busy, Queue } from '../util/queue.ts';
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
  withoutBlockedImages,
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
  /** One at a time, so that a page that needs the worker never waits behind a whole queue of exports. */
  readonly #renderQueue = new Queue({ running: 1, waiting: 32, maxWaitMs: 30 * SECOND });

  constructor(
    private readonly images: Images,
    private readonly worker: Worker,
  ) {}

  /** The work stops if `signal` is aborted. */
  async build(requested: ExportJob, requester: Requester, signal?: AbortSignal): Promise<ExportedFile | Failure> {
    const post = withoutBlockedImages(requested.input.post, (id) => this.images.isBlocked(id));
    const job = { ...requested, input: { ...requested.input, post } };
    const images =
      job.format === 'md' ? NO_IMAGES : await fetchImages(post, job.format, this.images, requester, signal);
    return signal?.aborted ? busy() : this.#assemble(job, images);
  }

  async #assemble(job: ExportJob, { files, missing }: ExportImages): Promise<ExportedFile | Failure> {
    const { input, format } = job;
    const renderJob = { input, format, sources: this.#imageSources(job, files), missingImages: missing };
    const rendered = await this.#renderQueue.run(() =>
      this.worker.run<typeof renderExport>('export/render#renderExport', renderJob),
    );
    if (isFailure(rendered)) return rendered;

    const { content, gistPictures, ...info } = rendered;
    const images = [...files, ...gistPictures];
    const bytes = content instanceof Uint8Array ? content : zipBook(content, images);
    return { ...info, bytes, bundleImages: format === 'bundle' ? images : undefined };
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
