import type { BodyReader } from '../upstream/body-reader.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import type { Requester } from '../upstream/rate-limiter.ts';
import { type ImageRef, imageKey } from '../url/image.ts';
import { type Failure, isClearAbsence, isFailure } from '../util/failure.ts';
import { busy } from '../util/queue.ts';
import type { Turn } from '../util/turn-queue.ts';
import { type DownloadedImage, OpenDownload } from './download.ts';

export type CachedImages = CachedResource<ImageRef, DownloadedImage>;

/** What a reader must wait for, before a connection or a buffer is held for it. */
export interface TransferTurns {
  stream: Turn;
  buffer: Turn;
}

/** An image that is fetched for each reader. It holds no bytes, so that waiting for a turn costs no memory. */
export class LargeImage {
  /** There is no `download` if the image is known from a copy that an older release cached. */
  constructor(
    private readonly ref: ImageRef,
    private readonly resource: CachedImages,
    private readonly download: OpenDownload | undefined,
  ) {}

  /** In bytes, if the service has said. */
  get size(): number | undefined {
    return this.download?.size;
  }

  /** Resolves to a body that the caller must read or close, or else to the whole image. */
  async open(requester: Requester, turns: TransferTurns): Promise<BodyReader | Uint8Array | Failure> {
    const body = this.download?.claim();
    if (body && turns.stream.tryTake()) return body;
    // An open connection fills the kernel's buffers, so a reader who has to wait starts again afterwards.
    body?.close();
    const refusal = await turns.stream.take();
    if (refusal) return refusal;

    const image = await this.resource.fetchUncached(this.ref, requester);
    if (image instanceof OpenDownload) return image.claim() ?? busy();
    if (!isFailure(image) || this.download) return image;
    return this.#readCopy(image, turns.buffer);
  }

  /** For a caller that needs no body. */
  close(): void {
    this.download?.claim()?.close();
  }

  /** Logs and counts a failure that came after the first bytes. */
  reportCut(failure: Failure): void {
    this.resource.service.reportLateFailure(failure);
  }

  async #readCopy(failure: Failure, turn: Turn): Promise<Uint8Array | Failure> {
    if (isClearAbsence(failure)) {
      this.resource.cache.delete(imageKey(this.ref));
      return failure;
    }
    const refusal = await turn.take();
    if (refusal) return refusal;
    const copy = await this.resource.peek(this.ref);
    return copy?.value instanceof Uint8Array ? copy.value : failure;
  }
}
