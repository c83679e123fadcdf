import { finished } from 'node:stream';
import { type ImageStream, streamChunks } from '../../images/download.ts';
import type { FoundImage } from '../../images/images.ts';
import type { Services } from '../../services.ts';
import { type ImageRef, imagePath, parseImageRoute } from '../../url/image.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { detectImageType } from '../../util/image-type.ts';
import type { App, Context } from '../context.ts';
import { RequestClient } from '../limits/client.ts';
import { ImageSlots, SLOT_BYTES } from '../limits/image-slots.ts';
import { errorPage } from '../responses/error.tsx';
import { CACHE_BRIEFLY, CACHE_IMMUTABLE, type HeaderFields, NOINDEX } from '../responses/headers.ts';
import { respond, respondWithStream } from '../responses/respond.ts';
import type { Site } from '../site.ts';

/** The image proxy. */
export class ImageHandler {
  readonly #slots = new ImageSlots();

  constructor(
    private readonly site: Site,
    private readonly services: Services,
  ) {}

  mount(app: App): void {
    const route = (format?: 'webp') => (c: Context) => {
      const ref = parseImageRoute(c.req.param('width') ?? '', c.req.param('id') ?? '', format);
      return ref ? this.handle(c, ref) : errorPage(c, this.site, { failure: 'no-such-file' });
    };
    app.get('/_/image/:width/:id', route());
    app.get('/_/webp/:width/:id', route('webp'));
  }

  handle(c: Context, ref: ImageRef): Response | Promise<Response> {
    const client = new RequestClient(c.env.incoming, this.services);
    const orErrorPage = (response: Response | Failure): Response =>
      isFailure(response) ? errorPage(c, this.site, response) : response;
    const body = this.services.images.freshInMemory(ref);
    return body
      ? orErrorPage(this.#sendBytes(c, client, { body }))
      : this.#fetchAndSend(c, client, ref).then(orErrorPage);
  }

  async #fetchAndSend(c: Context, client: RequestClient, ref: ImageRef): Promise<Response | Failure> {
    const release = this.#slots.acquire(client.id, imagePath(ref));
    if (isFailure(release)) return release;
    const image = await this.services.images.open(ref, client.forImages).finally(release);
    if (isFailure(image)) return image;
    const { body } = image;
    return body instanceof Uint8Array
      ? this.#sendBytes(c, client, { ...image, body })
      : this.#sendStream(c, client, body);
  }

  #sendBytes(c: Context, client: RequestClient, { body: bytes, isSubstitute }: FoundImage): Response | Failure {
    // A small image leaves in one write, so only a large one can be held in memory by a slow reader.
    const overLimit = bytes.length > SLOT_BYTES && this.#holdUntilSent(c, client, bytes.buffer, bytes.length);
    return overLimit || respond(200, bytes, imageHeaders(detectImageType(bytes), isSubstitute));
  }

  async #sendStream(c: Context, client: RequestClient, image: ImageStream): Promise<Response | Failure> {
    finished(c.env.outgoing, () => image.rest.destroy());
    const bufferedBytes = image.head.reduce((sum, { length }) => sum + length, 0);
    const overLimit = this.#holdUntilSent(c, client, image, bufferedBytes);
    if (overLimit) return overLimit;

    const headers = imageHeaders(image.type);
    if (image.length) headers['content-length'] = String(image.length);
    return respondWithStream(c, streamChunks(image), headers);
  }

  #holdUntilSent(c: Context, client: RequestClient, item: object, bytes: number): Failure | undefined {
    const release = this.#slots.acquire(client.id, item, bytes);
    if (isFailure(release)) return release;
    finished(c.env.outgoing, release);
    return undefined;
  }
}

function imageHeaders(type: string | undefined, isSubstitute = false): HeaderFields {
  return Object.assign({ 'content-type': `image/${type}` }, NOINDEX, isSubstitute ? CACHE_BRIEFLY : CACHE_IMMUTABLE);
}
