import { type ImageAddress, imageOnMedium, imagePath } from '../address/image.ts';
import { type Provider, previewNamed } from '../address/providers.ts';
import { type Failure, failed } from '../base/failure.ts';
import { isFresh } from '../store/entry.ts';
import { IMAGE } from '../store/store.ts';
import type { Client } from '../upstream/allowance.ts';
import type { Http } from '../upstream/http.ts';
import type { Kind, Source } from '../upstream/source.ts';
import { type Download, download, type ImageStream } from './image-download.ts';

/** Kept in place of an image that is too large to keep. */
const TOO_LARGE = new Uint8Array(0);
const NO_SUCH_FILE: Failure = { failure: 'no-such-file' };

interface Wanted extends ImageAddress {
  /** Takes the image that this very request has begun to fetch, where it turns out too large to keep. */
  onStream?(stream: ImageStream): void;
}

const keyOf = ({ id, width }: ImageAddress): string => `${width}/${id}`;

type ImageSource = Source<Wanted, Uint8Array>;

export const imagesAt = (service: 'images' | Provider, origin: string, http: Http): Kind<Wanted, Uint8Array> => ({
  name: IMAGE,
  key: keyOf,
  service,
  lifetimes: { found: Infinity },
  async fetch(wanted) {
    const preview = previewNamed(wanted.id);
    // A provider may answer 403 for one picture, which must not pause the rest.
    const image = await (preview
      ? download(origin + preview.path, http, [403, 404, 410])
      : download(imageOnMedium(wanted, origin), http, [404, 410]));
    if (failed(image) || image instanceof Uint8Array) return image;
    if (wanted.onStream) wanted.onStream(image);
    else image.rest.destroy();
    return TOO_LARGE;
  },
});

export class Images {
  constructor(
    readonly source: ImageSource,
    /** None where EMBED_PREVIEWS is off. */
    private readonly providers: Partial<Record<Provider, ImageSource>>,
    /** Those that ship with Offprint, by id. */
    private readonly bundled: ReadonlyMap<string, Uint8Array>,
  ) {}

  /** Where a file that leaves the instance can find the image: at Medium, unless it is one of ours. */
  publicAddress(address: ImageAddress, instance: string): string {
    return this.bundled.has(address.id) ? instance + imagePath(address) : imageOnMedium(address);
  }

  /** Waits for nothing. */
  inMemory(address: ImageAddress): Uint8Array | undefined {
    const entry = this.#sourceOf(address)?.cache.inMemory(keyOf(address));
    return entry && isFresh(entry) && !failed(entry.value) && entry.value.length > 0 ? entry.value : undefined;
  }

  /** The whole image, unless it is too large to keep. */
  async read(wanted: Wanted, client: Client): Promise<Uint8Array | Failure> {
    const image = this.bundled.get(wanted.id) ?? (await this.#sourceOf(wanted)?.get(wanted, client)) ?? NO_SUCH_FILE;
    return failed(image) || image.length > 0 ? image : { failure: 'too-heavy' };
  }

  /** The image at any size. One that is too large to keep is fetched for each reader. */
  async open(address: ImageAddress, client: Client): Promise<Download | Failure> {
    const streams: ImageStream[] = [];
    const wanted: Wanted = { ...address, onStream: (stream) => streams.push(stream) };
    const image = await this.read(wanted, client);
    const source = this.#sourceOf(address);
    if (!source || !failed(image) || image.failure !== 'too-heavy') return image;
    const { service, kind } = source;
    const own =
      streams[0] ??
      (await client.admit()) ??
      (await service.ask<Uint8Array>(address.id, () => kind.fetch(wanted), client));
    return streams[0] ?? own;
  }

  #sourceOf({ id }: ImageAddress): ImageSource | undefined {
    const preview = previewNamed(id);
    return preview ? this.providers[preview.provider] : this.source;
  }
}
