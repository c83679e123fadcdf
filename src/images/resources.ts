import type { HttpClient } from '../upstream/http.ts';
import { blameOption, failureOf } from '../upstream/refusal.ts';
import type { Resource } from '../upstream/resource.ts';
import { type ImageRef, imageKey, mediumImageUrl } from '../url/image.ts';
import { type Provider, previewSource } from '../url/providers.ts';
import { type Failure, isAbsence, isFailure } from '../util/failure.ts';
import { detectImageType } from '../util/image-type.ts';
import type { MemoryBudget } from '../util/memory-budget.ts';
import { MEGABYTE, MINUTE } from '../util/units.ts';

const LIMITS = { maxBytes: 30 * MEGABYTE, timeoutMs: MINUTE };
const ORIGINAL_TYPES = 'image/png, image/jpeg, image/gif';

export interface ImageRequest extends ImageRef {
  /** The download counts against this. */
  budget: MemoryBudget;
}

export type ImageResource = Resource<ImageRequest, Uint8Array>;

export function mediumImageResource(origin: string, http: HttpClient): ImageResource {
  return {
    namespace: 'image',
    key: imageKey,
    service: 'images',
    async fetch(request) {
      const image = await download(mediumImageUrl(request, origin), request, http);
      return request.format && isFailure(image) ? blameOption(image) : image;
    },
  };
}

export function previewResource(provider: Provider, origin: string, http: HttpClient): ImageResource {
  return {
    namespace: 'image',
    key: imageKey,
    service: provider,
    async fetch(request) {
      let image: Uint8Array | Failure = { failure: 'no-such-file' };
      for (const path of previewSource(request.id)?.paths ?? []) {
        image = await download(origin + path, request, http);
        // These hosts also answer 403 for a file that they do not have.
        if (isFailure(image) && image.failure === 'bare-403') image = { failure: 'unrecognized' };
        if (!isFailure(image) || !isAbsence(image)) break;
      }
      return image;
    },
  };
}

async function download(
  url: string,
  { format, budget }: ImageRequest,
  http: HttpClient,
): Promise<Uint8Array | Failure> {
  const headers = { accept: format ? `image/${format}, image/*;q=0.8` : ORIGINAL_TYPES };
  const reservation = budget.reserve();
  const response = await http.read({ url, headers, reservation, ...LIMITS }).finally(reservation.release);
  if (isFailure(response)) return response;
  if (response.status !== 200) return failureOf(response, 'no-such-file');
  return detectImageType(response.body) ? response.body : { failure: 'broken', detail: 'not a raster image' };
}
