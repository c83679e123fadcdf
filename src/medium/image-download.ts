import type { Readable } from 'node:stream';
import { type Failure, failed } from '../base/failure.ts';
import { imageTypeOf, SIGNATURE_BYTES } from '../base/image-type.ts';
import { within } from '../base/patience.ts';
import { MEGABYTE, MINUTE } from '../base/units.ts';
import { type Head, header, unexpected } from '../upstream/answer.ts';
import type { Http } from '../upstream/http.ts';
import { failureOf } from '../upstream/request.ts';
import { refusalIn } from './refusal.ts';

const MAX_KEPT_BYTES = 10 * MEGABYTE;
const MAX_IMAGE_BYTES = 30 * MEGABYTE;
const NOT_AN_IMAGE: Failure = { failure: 'broken', detail: 'not a raster image' };

/** An image that is too large to hold. Its taker reads it with `chunksOf`, or destroys the rest. */
export interface ImageStream {
  type: string;
  length?: number;
  opening: Buffer[];
  rest: Readable;
}

export type Download = Uint8Array | ImageStream;

export async function download(url: string, http: Http, absences: number[]): Promise<Download | Failure> {
  const answer = await http.stream({ url, headers: { accept: 'image/png, image/jpeg, image/gif' } });
  if (failed(answer)) return answer;
  const { status, headers, body } = answer;
  if (absences.includes(status)) return { failure: 'no-such-file' };
  const length = Number(header(answer, 'content-length')) || undefined;
  const image: Download | Failure = faultIn({ status, headers }, length) ??
    (await within(MINUTE, collect(body, length)).catch(failureOf)) ?? { failure: 'timeout' };
  if (failed(image)) body.destroy();
  return image;
}

function faultIn(head: Head, length = 0): Failure | undefined {
  if (head.status !== 200) return refusalIn(head) ?? unexpected(head);
  return length > MAX_IMAGE_BYTES ? { failure: 'too-large' } : undefined;
}

async function collect(body: Readable, length: number | undefined): Promise<Download | Failure> {
  const chunks: Buffer[] = [];
  let size = 0;
  let type: string | undefined;
  for await (const chunk of body.iterator({ destroyOnReturn: false })) {
    chunks.push(chunk);
    size += chunk.length;
    if (size < SIGNATURE_BYTES) continue;
    type ??= imageTypeOf(Buffer.concat(chunks, SIGNATURE_BYTES));
    if (!type) return NOT_AN_IMAGE;
    if (Math.max(size, length ?? 0) > MAX_KEPT_BYTES) return { type, length, opening: chunks, rest: body };
  }
  return type ? Buffer.concat(chunks) : NOT_AN_IMAGE;
}

/** Throws at the size limit. */
export async function* chunksOf({ opening, rest }: ImageStream): AsyncIterable<Uint8Array> {
  let room = MAX_IMAGE_BYTES;
  for (const part of [opening.splice(0), rest]) {
    for await (const chunk of part) {
      room -= chunk.length;
      if (room < 0) throw new RangeError('image too large');
      yield chunk;
    }
  }
}
