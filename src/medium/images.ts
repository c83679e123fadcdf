import { Readable } from 'node:stream';
import { type ImageAddress, imageOnMedium, imagePath } from '../address/image.ts';
import { type Failure, failed } from '../base/failure.ts';
import { busy } from '../base/queue.ts';
import { MEGABYTE } from '../base/units.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { type Head, header, mediaType, unexpected } from '../upstream/answer.ts';
import type { Http, Question } from '../upstream/http.ts';
import { refusalIn } from './refusal.ts';

const MAX_IMAGE_BYTES = 30 * MEGABYTE;
const MAX_STREAMS = 512;
/** No SVG: it can hold script. */
const RASTER_TYPE = /^image\/(?:png|apng|jpeg|gif|webp|avif|bmp|tiff)$/;

export interface ImageStream {
  type: string;
  length?: number;
  body: Readable;
}

export class Images {
  #streams = 0;

  constructor(
    private readonly origin: string,
    private readonly http: Http,
    /** PNGs that ship with Offprint, by id. */
    private readonly bundled: ReadonlyMap<string, Uint8Array>,
    private readonly monitor: Monitor,
  ) {}

  /** Where a file that leaves the instance can find the image: at Medium, unless it is one of ours. */
  publicAddress(address: ImageAddress, instance: string): string {
    return this.bundled.has(address.id) ? instance + imagePath(address) : imageOnMedium(address);
  }

  /** For a browser. The caller reads the body through `withinSizeLimit`, or destroys it. */
  async stream(address: ImageAddress): Promise<ImageStream | Failure> {
    const { bundled, monitor } = this;
    const bytes = bundled.get(address.id);
    if (bytes) return { type: 'image/png', length: bytes.length, body: Readable.from([bytes]) };
    if (this.#streams >= MAX_STREAMS) return monitor.outcome('images', busy());

    this.#streams += 1;
    const release = (): void => {
      this.#streams -= 1;
    };
    const image = await this.#open(address);
    if (failed(image)) release();
    else image.body.once('close', release);
    return monitor.outcome('images', image);
  }

  /** For an export. */
  async read(address: ImageAddress, maxBytes: number): Promise<Uint8Array | Failure> {
    const { bundled, http, monitor } = this;
    const bytes = bundled.get(address.id);
    if (bytes) return bytes;
    const answer = await http.read({ ...this.#question(address), maxBytes: Math.min(maxBytes, MAX_IMAGE_BYTES) });
    return monitor.outcome('images', failed(answer) ? answer : (faultIn(answer) ?? answer.body));
  }

  async #open(address: ImageAddress): Promise<ImageStream | Failure> {
    const answer = await this.http.stream(this.#question(address));
    if (failed(answer)) return answer;
    const fault = faultIn(answer);
    if (fault) answer.body.destroy();
    return fault ?? { type: mediaType(answer), length: lengthOf(answer), body: answer.body };
  }

  #question(address: ImageAddress): Question {
    return { url: imageOnMedium(address, this.origin), headers: { accept: 'image/png, image/jpeg, image/gif' } };
  }
}

function faultIn({ status, headers }: Head): Failure | undefined {
  const head = { status, headers };
  if (status === 404 || status === 410) return { failure: 'no-such-file' };
  if (status !== 200) return refusalIn(head) ?? unexpected(head);
  if (!RASTER_TYPE.test(mediaType(head))) return { failure: 'broken', detail: 'not a raster image' };
  return (lengthOf(head) ?? 0) > MAX_IMAGE_BYTES ? { failure: 'too-large' } : undefined;
}

function lengthOf(head: Head): number | undefined {
  return Number(header(head, 'content-length')) || undefined;
}

/** Stands between an image and its reader, and throws at the size limit. */
export async function* withinSizeLimit(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  let room = MAX_IMAGE_BYTES;
  for await (const chunk of chunks) {
    room -= chunk.length;
    if (room < 0) throw new RangeError('image too large');
    yield chunk;
  }
}
