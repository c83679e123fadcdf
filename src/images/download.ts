import type { Readable } from 'node:stream';
import { type HttpClient, readBody } from '../upstream/http.ts';
import { networkFailure } from '../upstream/network-errors.ts';
import { detectRefusal } from '../upstream/refusal.ts';
import { header, unexpectedStatus } from '../upstream/response.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { detectImageType, SIGNATURE_BYTES } from '../util/image-type.ts';
import { withTimeout } from '../util/timeout.ts';
import { MEGABYTE, MINUTE } from '../util/units.ts';

const MAX_CACHED_BYTES = 10 * MEGABYTE;
const MAX_IMAGE_BYTES = 30 * MEGABYTE;
const MAX_ERROR_PAGE_BYTES = 64 * 1024;
const ORIGINAL_TYPES = 'image/png, image/jpeg, image/gif';
const NOT_AN_IMAGE: Failure = { failure: 'broken', detail: 'not a raster image' };

/** An image that is too large to cache. Whoever gets one must read it with `streamChunks`, or destroy `rest`. */
export interface ImageStream {
  type: string;
  length?: number;
  /** The chunks that have been read so far. */
  head: Buffer[];
  rest: Readable;
}

export type Download = Uint8Array | ImageStream;

export async function download(url: string, http: HttpClient, accept = ORIGINAL_TYPES): Promise<Download | Failure> {
  const response = await http.stream({ url, headers: { accept } });
  if (isFailure(response)) return response;
  if (response.status !== 200) {
    const errorPage = await readBody(response, MAX_ERROR_PAGE_BYTES, http.timeoutMs);
    if (isFailure(errorPage)) return errorPage;
    if (errorPage.status === 404 || errorPage.status === 410) return { failure: 'no-such-file' };
    return detectRefusal(errorPage) ?? unexpectedStatus(errorPage);
  }

  const length = Number(header(response, 'content-length')) || undefined;
  const reading = readImage(response.body, length).catch(networkFailure);
  const image = (await withTimeout(MINUTE, reading)) ?? { failure: 'timeout' };
  if (isFailure(image)) response.body.destroy();
  return image;
}

async function readImage(body: Readable, length: number | undefined): Promise<Download | Failure> {
  if (length && length > MAX_IMAGE_BYTES) return { failure: 'too-large' };
  const chunks: Buffer[] = [];
  let size = 0;
  let type: string | undefined;
  for await (const chunk of body.iterator({ destroyOnReturn: false })) {
    chunks.push(chunk);
    size += chunk.length;
    if (size < SIGNATURE_BYTES) continue;
    type ??= detectImageType(Buffer.concat(chunks, SIGNATURE_BYTES));
    if (!type) return NOT_AN_IMAGE;
    if (Math.max(size, length ?? 0) > MAX_CACHED_BYTES) return { type, length, head: chunks, rest: body };
  }
  return type ? Buffer.concat(chunks) : NOT_AN_IMAGE;
}

/** Throws at the size limit. */
export async function* streamChunks({ head, rest }: ImageStream): AsyncIterable<Uint8Array> {
  let size = 0;
  for (const part of [head.splice(0), rest]) {
    for await (const chunk of part) {
      size += chunk.length;
      if (size > MAX_IMAGE_BYTES) throw new RangeError('image too large');
      yield chunk;
    }
  }
}
