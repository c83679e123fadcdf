import type { Entry } from '../cache/policy.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import type { Client } from '../upstream/rate-limiter.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { type ImageRef, imageKey, imagePath, imageVariants, mediumImageUrl } from '../url/image.ts';
import { type Provider, previewSource } from '../url/providers.ts';
import { type Failure, isAbsence, isFailure, isServiceFailure } from '../util/failure.ts';
import type { Download, ImageStream } from './download.ts';
import { type ImageRequest, isTooLargeMarker, mediumImageResource, previewResource } from './resources.ts';

type CachedImages = CachedResource<ImageRequest, Uint8Array>;

export interface FoundImage<Body extends Download = Uint8Array> {
  body: Body;
  /** Another width or format, in place of one that could not be fetched. */
  isSubstitute?: boolean;
}

const TOO_LARGE_TO_CACHE: Failure = { failure: 'too-heavy' };

/** Medium's images and the providers' previews, through the cache. */
export class Images {
  readonly medium: CachedImages;
  readonly #providers: Record<Provider, CachedImages>;
  readonly #showsPreviews: boolean;
  readonly #blockedIds: ReadonlySet<string>;

  /** `bundled` are the images that ship with Offprint, by id. */
  constructor(
    upstream: Upstream,
    private readonly bundled: ReadonlyMap<string, Uint8Array>,
  ) {
    const { config, http } = upstream.options;
    this.medium = upstream.cached({
      ...mediumImageResource(config.MEDIUM_IMAGE_URL, http),
      beforeCaching: (request, response) => this.#spreadRemoval(request, response),
    });
    this.#providers = {
      youtube: upstream.cached(previewResource('youtube', config.YOUTUBE_IMAGE_URL, http)),
      giphy: upstream.cached(previewResource('giphy', config.GIPHY_URL, http)),
    };
    this.#showsPreviews = config.EMBED_PREVIEWS === 1;
    this.#blockedIds = new Set(config.BLOCKED_IMAGES);
  }

  isBlocked(id: string): boolean {
    return this.#blockedIds.has(id);
  }

  /** Deletes the cached copies of the images in BLOCKED_IMAGES. */
  deleteBlocked(): void {
    for (const ref of [...this.#blockedIds].flatMap(imageVariants)) this.#resourceFor(ref).cache.delete(imageKey(ref));
  }

  /** Where a file that leaves the instance can find the image: at Medium, unless it is a bundled one. */
  publicUrl(ref: ImageRef, instance: string): string {
    return this.bundled.has(ref.id) ? instance + imagePath(ref) : mediumImageUrl(ref);
  }

  freshInMemory(ref: ImageRef): Uint8Array | undefined {
    const { cache } = this.#resourceFor(ref);
    const entry = cache.getFreshFromMemory(imageKey(ref));
    const bytes = bytesOf(entry);
    if (bytes) cache.countLookup(entry);
    return bytes;
  }

  /** The image as bytes. Fails as `too-heavy` if it is too large to cache. */
  async read(request: ImageRequest, client: Client): Promise<FoundImage | Failure> {
    if (this.isBlocked(request.id)) return { failure: 'blocked-image' };
    if (previewSource(request.id) && !this.#showsPreviews) return { failure: 'no-such-file' };
    const bundled = this.bundled.get(request.id);
    if (bundled) return { body: bundled };

    const { value, requestedAt } = await this.#resourceFor(request).read(request, { client });
    if (!isFailure(value)) return isTooLargeMarker(value) ? TOO_LARGE_TO_CACHE : { body: value };
    if (isAbsence(value)) return request.format ? this.#confirmRemoval(request, requestedAt, client) : value;

    const substitute = await this.#cachedSubstitute(request);
    if (substitute) return substitute;
    // A browser does not fall back from a <source> that fails, so the server has to.
    const mayBeTheConversion = request.format && isServiceFailure(value) && value.failure !== 'timeout';
    return mayBeTheConversion ? this.#readOriginal(request, client) : value;
  }

  /** As `read`, but an image that is too large to cache comes as a stream, fetched for this reader alone. */
  async open(ref: ImageRef, client: Client): Promise<FoundImage<Download> | Failure> {
    const large = new StreamReceiver();
    const request = { ...ref, takeStream: (stream: ImageStream) => large.take(stream) };
    try {
      const image = await this.read(request, client);
      if (large.stream) return { body: large.stream };
      if (image !== TOO_LARGE_TO_CACHE) return image;

      // The image was already known to be too large, or another reader's request found that out.
      const result = await this.#fetchUncached(request, client);
      if (large.stream) return { body: large.stream };
      return isFailure(result) ? ((await this.#cachedSubstitute(ref)) ?? result) : { body: result };
    } finally {
      large.close();
    }
  }

  #resourceFor({ id }: ImageRef): CachedImages {
    const preview = previewSource(id);
    return preview ? this.#providers[preview.provider] : this.medium;
  }

  async #fetchUncached(request: ImageRequest, client: Client): Promise<Uint8Array | Failure> {
    const { service, resource } = this.#resourceFor(request);
    const obstacle = (await service.breaker.check()) ?? (await client.consume());
    return obstacle ?? service.send<Uint8Array>(request.id, () => resource.fetch(request), client);
  }

  async #readOriginal(request: ImageRequest, client: Client): Promise<FoundImage | Failure> {
    const image = await this.read({ ...request, format: undefined }, client);
    return isFailure(image) ? image : { ...image, isSubstitute: true };
  }

  /** A missing WebP may only mean that Medium cannot convert the image. The original format tells whether it is gone. */
  async #confirmRemoval(request: ImageRequest, missingSince: number, client: Client): Promise<FoundImage | Failure> {
    const original = { id: request.id, width: request.width };
    const cached = await this.medium.peek(original);
    if (cached && bytesOf(cached) && cached.requestedAt < missingSince)
      await this.medium.revalidate(original, cached, client);
    return this.#readOriginal(request, client);
  }

  /** An image that Medium has removed goes in every width and format. */
  async #spreadRemoval(
    request: ImageRef,
    { value, requestedAt }: Entry<Uint8Array | Failure>,
  ): Promise<Uint8Array | Failure> {
    if (!isFailure(value) || request.format) return value;
    for (const variant of imageVariants(request.id)) {
      if (bytesOf(await this.medium.peek(variant)))
        await this.medium.cache.put(imageKey(variant), { value, requestedAt });
    }
    return value;
  }

  /** Prefers the requested format, and then the nearest width that is large enough. */
  async #cachedSubstitute(wanted: ImageRef): Promise<FoundImage | undefined> {
    const isOtherFormat = ({ format }: ImageRef): number => Number(format !== wanted.format);
    const isTooNarrow = ({ width }: ImageRef): number => Number(width < wanted.width);
    const distance = ({ width }: ImageRef): number => Math.abs(width - wanted.width);
    const variants = imageVariants(wanted.id).sort(
      (a, b) => isOtherFormat(a) - isOtherFormat(b) || isTooNarrow(a) - isTooNarrow(b) || distance(a) - distance(b),
    );
    for (const variant of variants) {
      const body = bytesOf(await this.#resourceFor(variant).peek(variant));
      if (body) return { body, isSubstitute: true };
    }
    return undefined;
  }
}

/** Takes one stream while its reader is waiting. A background revalidation may offer one after the reader has gone. */
class StreamReceiver {
  stream: ImageStream | undefined;
  #isClosed = false;

  take(stream: ImageStream): boolean {
    if (this.#isClosed || this.stream) return false;
    this.stream = stream;
    return true;
  }

  close(): void {
    this.#isClosed = true;
  }
}

function bytesOf(entry: Entry<Uint8Array | Failure> | undefined): Uint8Array | undefined {
  return entry && !isFailure(entry.value) && !isTooLargeMarker(entry.value) ? entry.value : undefined;
}
