import { IMAGE } from '../cache/backend.ts';
import { isFresh } from '../cache/entry.ts';
import type { CachedResource, Resource } from '../upstream/cached-resource.ts';
import type { HttpClient } from '../upstream/http.ts';
import type { Client } from '../upstream/rate-limiter.ts';
import { type ImageRef, imagePath, mediumImageUrl } from '../url/image.ts';
import { type Provider, previewSource } from '../url/providers.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { type Download, download, type ImageStream } from './download.ts';

/** Kept in place of an image that is too large to keep. */
const TOO_LARGE = new Uint8Array(0);
const NO_SUCH_FILE: Failure = { failure: 'no-such-file' };

interface Wanted extends ImageRef {
  /** Takes the image that this very request has begun to fetch, where it turns out too large to keep. */
  onStream?(stream: ImageStream): void;
}

const keyOf = ({ id, width }: ImageRef): string => `${width}/${id}`;

type ImageSource = CachedResource<Wanted, Uint8Array>;

export const imagesAt = (
  service: 'images' | Provider,
  origin: string,
  http: HttpClient,
): Resource<Wanted, Uint8Array> => ({
  name: IMAGE,
  key: keyOf,
  service,
  lifetimes: { found: Infinity },
  async fetch(wanted) {
    const preview = previewSource(wanted.id);
    // A provider may answer 403 for one picture, which must not pause the rest.
    const image = await (preview
      ? download(origin + preview.path, http, [403, 404, 410])
      : download(mediumImageUrl(wanted, origin), http, [404, 410]));
    if (isFailure(image) || image instanceof Uint8Array) return image;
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
  publicUrl(ref: ImageRef, instance: string): string {
    return this.bundled.has(ref.id) ? instance + imagePath(ref) : mediumImageUrl(ref);
  }

  /** Waits for nothing. */
  inMemory(ref: ImageRef): Uint8Array | undefined {
    const entry = this.#sourceOf(ref)?.cache.inMemory(keyOf(ref));
    return entry && isFresh(entry) && !isFailure(entry.value) && entry.value.length > 0 ? entry.value : undefined;
  }

  /** The whole image, unless it is too large to keep. */
  async read(wanted: Wanted, client: Client): Promise<Uint8Array | Failure> {
    const image = this.bundled.get(wanted.id) ?? (await this.#sourceOf(wanted)?.get(wanted, client)) ?? NO_SUCH_FILE;
    return isFailure(image) || image.length > 0 ? image : { failure: 'too-heavy' };
  }

  /** The image at any size. One that is too large to keep is fetched for each reader. */
  async open(ref: ImageRef, client: Client): Promise<Download | Failure> {
    let stream: ImageStream | undefined;
    const request: Wanted = {
      ...ref,
      onStream(started) {
        stream = started;
      },
    };
    const image = await this.read(request, client);
    if (stream) return stream;
    const source = this.#sourceOf(ref);
    const isKnownTooLarge = isFailure(image) && image.failure === 'too-heavy';
    if (!source || !isKnownTooLarge) return image;

    const overLimit = await client.consume();
    if (overLimit) return overLimit;
    const result = await source.service.ask<Uint8Array>(ref.id, () => source.kind.fetch(request), client);
    return stream ?? result;
  }

  #sourceOf({ id }: ImageRef): ImageSource | undefined {
    const preview = previewSource(id);
    return preview ? this.providers[preview.provider] : this.source;
  }
}
