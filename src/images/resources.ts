import type { HttpClient } from '../upstream/http.ts';
import { blameOption } from '../upstream/refusal.ts';
import type { Resource } from '../upstream/resource.ts';
import { type ImageRef, imageKey, mediumImageUrl } from '../url/image.ts';
import { type Provider, previewSource } from '../url/providers.ts';
import { type Failure, isAbsence, isFailure } from '../util/failure.ts';
import { type DownloadedImage, downloadImage } from './download.ts';

const ORIGINAL_TYPES = 'image/png, image/jpeg, image/gif';

export type ImageResource = Resource<ImageRef, DownloadedImage>;

const CACHING: Omit<ImageResource, 'service' | 'fetch'> = {
  namespace: 'image',
  key: imageKey,
  isCacheable: (image) => image instanceof Uint8Array,
};

export function mediumImageResource(origin: string, http: HttpClient): ImageResource {
  return {
    ...CACHING,
    service: 'images',
    async fetch(ref) {
      const accept = ref.format ? `image/${ref.format}, image/*;q=0.8` : ORIGINAL_TYPES;
      const image = await downloadImage(mediumImageUrl(ref, origin), accept, http);
      return ref.format && isFailure(image) ? blameOption(image) : image;
    },
  };
}

export function previewResource(provider: Provider, origin: string, http: HttpClient): ImageResource {
  return {
    ...CACHING,
    service: provider,
    async fetch({ id }) {
      let image: DownloadedImage | Failure = { failure: 'no-such-file' };
      for (const path of previewSource(id)?.paths ?? []) {
        image = await downloadImage(origin + path, ORIGINAL_TYPES, http);
        // These hosts also answer 403 for a file that they do not have.
        if (isFailure(image) && image.failure === 'bare-403') image = { failure: 'unrecognized' };
        if (!isFailure(image) || !isAbsence(image)) break;
      }
      return image;
    },
  };
}
