import type { HttpClient } from '../upstream/http.ts';
import { EMPTY_RANK, IMMUTABLE_TTL_MS, type Resource, TOP_RANK } from '../upstream/resource.ts';
import { type ImageRef, imageKey, mediumImageUrl } from '../url/image.ts';
import { type Provider, previewSource } from '../url/providers.ts';
import { type Failure, isAbsence, isFailure } from '../util/failure.ts';
import { type Download, download, type ImageStream } from './download.ts';

export interface ImageRequest extends ImageRef {
  /** Offers the open download of an image that turns out too large to cache. Returns whether it was taken. */
  takeStream?(stream: ImageStream): boolean;
}

export type ImageResource = Resource<ImageRequest, Uint8Array>;

/** Cached in place of an image that is too large to cache. */
const TOO_LARGE_MARKER = new Uint8Array(0);

export function isTooLargeMarker(bytes: Uint8Array): boolean {
  return bytes.length === 0;
}

const COMMON = {
  namespace: 'image',
  key: imageKey,
  subject: ({ id }) => id,
  ttlMs: IMMUTABLE_TTL_MS,
  rankOf: (bytes) => (isTooLargeMarker(bytes) ? EMPTY_RANK : TOP_RANK),
} satisfies Partial<ImageResource>;

export function mediumImageResource(origin: string, http: HttpClient): ImageResource {
  return {
    ...COMMON,
    service: 'images',
    // The original format stands in for a WebP that fails, so there is something to serve meanwhile.
    alwaysBacksOff: ({ format }) => format !== undefined,
    async fetch(request) {
      const accept = request.format && `image/${request.format}, image/*;q=0.8`;
      return toCacheable(await download(mediumImageUrl(request, origin), http, accept), request);
    },
  };
}

export function previewResource(provider: Provider, origin: string, http: HttpClient): ImageResource {
  return {
    ...COMMON,
    service: provider,
    async fetch(request) {
      let image: Download | Failure = { failure: 'no-such-file' };
      for (const path of previewSource(request.id)?.paths ?? []) {
        image = await download(origin + path, http);
        // These hosts also answer 403 for a file that they do not have.
        const isBare403 = isFailure(image) && image.failure === 'firewall' && image.isAmbiguous;
        if (isBare403) image = { failure: 'no-such-file', isAmbiguous: true };
        if (!isFailure(image) || !isAbsence(image)) break;
      }
      return toCacheable(image, request);
    },
  };
}

function toCacheable(image: Download | Failure, { takeStream }: ImageRequest): Uint8Array | Failure {
  if (isFailure(image) || image instanceof Uint8Array) return image;
  if (!takeStream?.(image)) image.rest.destroy();
  return TOO_LARGE_MARKER;
}
