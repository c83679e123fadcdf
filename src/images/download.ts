import type { BodyReader } from '../upstream/body-reader.ts';
import { type HttpClient, withWholeBody } from '../upstream/http.ts';
import { failureOf } from '../upstream/refusal.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { detectImageType, SIGNATURE_BYTES } from '../util/image-type.ts';
import { MEGABYTE, MINUTE, SECOND } from '../util/units.ts';

/** An image up to this size is held whole and cached. A larger one is streamed. */
export const MAX_BUFFERED_BYTES = 2 * MEGABYTE;
export const MAX_DOWNLOAD_MS = MINUTE;
const MAX_IMAGE_BYTES = 30 * MEGABYTE;
/** An image of no stated size is taken for large after this long, so that it frees its place in the service's queue. */
const UNKNOWN_SIZE_WAIT_MS = 2 * SECOND;
const UNCLAIMED_MS = SECOND;

/** A large image whose first bytes have arrived. Readers who shared the request cannot share its body. */
export class OpenDownload {
  readonly size: number | undefined;
  #body: BodyReader | undefined;

  constructor(
    readonly type: string,
    body: BodyReader,
  ) {
    this.size = body.declaredBytes;
    this.#body = body;
    // Nobody claims what a revalidation in the background has fetched.
    setTimeout(() => this.claim()?.close(), UNCLAIMED_MS).unref();
  }

  /** Only the first caller gets the body, and must read or close it. */
  claim(): BodyReader | undefined {
    const body = this.#body;
    this.#body = undefined;
    return body;
  }
}

export type DownloadedImage = Uint8Array | OpenDownload;

export async function downloadImage(url: string, accept: string, http: HttpClient): Promise<DownloadedImage | Failure> {
  const response = await http.open({ url, headers: { accept }, maxBytes: MAX_IMAGE_BYTES });
  if (isFailure(response)) return response;
  if (response.status !== 200) {
    const errorResponse = await withWholeBody(response, http.timeoutMs);
    return isFailure(errorResponse) ? errorResponse : failureOf(errorResponse, 'no-such-file');
  }

  const { body } = response;
  await body.readAhead(SIGNATURE_BYTES, MAX_DOWNLOAD_MS);
  const type = detectImageType(body.peek(SIGNATURE_BYTES));
  if (!type) {
    body.close();
    return body.error ?? { failure: 'broken', detail: 'not a raster image' };
  }
  if (await isLarge(body)) return body.error ?? new OpenDownload(type, body);
  return body.readAll(MAX_DOWNLOAD_MS, MAX_BUFFERED_BYTES);
}

async function isLarge(body: BodyReader): Promise<boolean> {
  if (body.declaredBytes !== undefined) return body.declaredBytes > MAX_BUFFERED_BYTES;
  await body.readAhead(MAX_BUFFERED_BYTES + 1, UNKNOWN_SIZE_WAIT_MS);
  return !body.isComplete;
}
