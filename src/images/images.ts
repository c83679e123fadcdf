import type { Requester } from '../upstream/rate-limiter.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { type ImageRef, imageKey, imagePath, imageVariants, mediumImageUrl } from '../url/image.ts';
import { type Provider, previewSource } from '../url/providers.ts';
import { type Failure, isAbsence, isFailure } from '../util/failure.ts';
import { detectImageType } from '../util/image-type.ts';
import { type DownloadedImage, MAX_BUFFERED_BYTES, OpenDownload } from './download.ts';
import { type CachedImages, LargeImage } from './large-image.ts';
import { mediumImageResource, previewResource } from './resources.ts';

export interface FoundImage {
  /** This is another width or format if the requested one could not be fetched. */
  ref: ImageRef;
  /** Such as `png`. */
  type: string;
  content: Uint8Array | LargeImage;
}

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
    this.medium = upstream.cached(mediumImageResource(config.MEDIUM_IMAGE_URL, http));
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

  async read(ref: ImageRef, requester: Requester): Promise<FoundImage | Failure> {
    const { id, width, format } = ref;
    if (this.isBlocked(id)) return { failure: 'blocked-image' };
    if (previewSource(id) && !this.#showsPreviews) return { failure: 'no-such-file' };
    const bundled = this.bundled.get(id);
    if (bundled) return this.#found(ref, bundled);

    const image = await this.#readThroughCache(ref, requester);
    if (!isFailure(image)) return this.#found(ref, image);

    // A browser does not fall back from a <source> that fails, so the server has to.
    if (format) return this.read({ id, width }, requester);
    return isAbsence(image) ? image : ((await this.#cachedSubstitute(ref)) ?? image);
  }

  async #readThroughCache(ref: ImageRef, requester: Requester): Promise<DownloadedImage | Failure> {
    const resource = this.#resourceFor(ref);
    const copy = await resource.peek(ref);
    // A revalidation would hold a large copy in memory for as long as the service takes to respond.
    if (copy && isLargeCopy(copy.value)) return copy.value;
    return (await resource.readWith(copy, ref, requester)).value;
  }

  #found(ref: ImageRef, image: DownloadedImage): FoundImage {
    const resource = this.#resourceFor(ref);
    if (image instanceof OpenDownload) return { ref, type: image.type, content: new LargeImage(ref, resource, image) };
    const content = isLargeCopy(image) ? new LargeImage(ref, resource, undefined) : image;
    return { ref, type: detectImageType(image) ?? 'png', content };
  }

  #resourceFor({ id }: ImageRef): CachedImages {
    const preview = previewSource(id);
    return preview ? this.#providers[preview.provider] : this.medium;
  }

  /** Prefers the requested format, and then the nearest width that is large enough. */
  async #cachedSubstitute(wanted: ImageRef): Promise<FoundImage | undefined> {
    const isOtherFormat = ({ format }: ImageRef): number => Number(format !== wanted.format);
    const isTooNarrow = ({ width }: ImageRef): number => Number(width < wanted.width);
    const distance = ({ width }: ImageRef): number => Math.abs(width - wanted.width);
    const variants = imageVariants(wanted.id).sort(
      (a, b) => isOtherFormat(a) - isOtherFormat(b) || isTooNarrow(a) - isTooNarrow(b) || distance(a) - distance(b),
    );
    for (const ref of variants) {
      const copy = await this.#resourceFor(ref).cache.get(imageKey(ref));
      if (copy && !isFailure(copy.value)) return this.#found(ref, copy.value);
    }
    return undefined;
  }
}

/** Releases 1.1.0 to 1.3.0 cached images of up to 10 MB. */
function isLargeCopy(value: DownloadedImage | Failure): boolean {
  return value instanceof Uint8Array && value.length > MAX_BUFFERED_BYTES;
}
