import { type ImageAddress, imageOnMedium, imagePath } from '../address/image.ts';
import { type Failure, failed } from '../base/failure.ts';
import { isFresh } from '../store/entry.ts';
import { IMAGE } from '../store/store.ts';
import type { Client } from '../upstream/allowance.ts';
import type { Http } from '../upstream/http.ts';
import type { Kind, Source } from '../upstream/source.ts';
import { type Download, download, type ImageStream } from './image-download.ts';

/** Kept in place of an image that is too large to keep. */
const TOO_LARGE = new Uint8Array(0);

interface Wanted extends ImageAddress {
  /** Takes the image that this very request has begun to fetch, where it turns out too large to keep. */
  onStream?(stream: ImageStream): void;
}

const keyOf = ({ id, width }: ImageAddress): string => `${width}/${id}`;

export const mediumImages = (origin: string, http: Http): Kind<Wanted, Uint8Array> => ({
  name: IMAGE,
  key: keyOf,
  service: 'images',
  lifetimes: { found: Infinity },
  async fetch(wanted) {
    const image = await download(imageOnMedium(wanted, origin), http);
    if (failed(image) || image instanceof Uint8Array) return image;
    if (wanted.onStream) wanted.onStream(image);
    else image.rest.destroy();
    return TOO_LARGE;
  },
});

export class Images {
  constructor(
    readonly source: Source<Wanted, Uint8Array>,
    /** Those that ship with Offprint, by id. */
    private readonly bundled: ReadonlyMap<string, Uint8Array>,
  ) {}

  /** Where a file that leaves the instance can find the image: at Medium, unless it is one of ours. */
  publicAddress(address: ImageAddress, instance: string): string {
    return this.bundled.has(address.id) ? instance + imagePath(address) : imageOnMedium(address);
  }

  /** Waits for nothing. */
  inMemory(address: ImageAddress): Uint8Array | undefined {
    const entry = this.source.cache.inMemory(keyOf(address));
    return entry && isFresh(entry) && !failed(entry.value) && entry.value.length > 0 ? entry.value : undefined;
  }

  /** The whole image, unless it is too large to keep. */
  async read(wanted: Wanted, client: Client): Promise<Uint8Array | Failure> {
    const image = this.bundled.get(wanted.id) ?? (await this.source.get(wanted, client));
    return failed(image) || image.length > 0 ? image : { failure: 'too-heavy' };
  }

  /** The image at any size. One that is too large to keep is fetched for each reader. */
  async open(address: ImageAddress, client: Client): Promise<Download | Failure> {
    const streams: ImageStream[] = [];
    const wanted: Wanted = { ...address, onStream: (stream) => streams.push(stream) };
    const image = await this.read(wanted, client);
    if (!failed(image) || image.failure !== 'too-heavy') return image;
    const { service, kind } = this.source;
    const own =
      streams[0] ??
      (await client.admit()) ??
      (await service.ask<Uint8Array>(address.id, () => kind.fetch(wanted), client));
    return streams[0] ?? own;
  }
}
