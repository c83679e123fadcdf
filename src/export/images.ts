import pLimit from 'p-limit';
import type { Paragraph, Post } from '../article/post.ts';
import type { Images } from '../images/images.ts';
import type { Requester } from '../upstream/rate-limiter.ts';
import { DEFAULT_WIDTH } from '../url/image.ts';
import { type Failure, isAbsence, isFailure } from '../util/failure.ts';
import { detectImageType } from '../util/image-type.ts';
import { MemoryBudget } from '../util/memory-budget.ts';
import { MEGABYTE, SECOND } from '../util/units.ts';
import type { MissingImages } from './completeness.ts';
import type { Format } from './format.ts';

const CONCURRENCY = 4;
const MAX_TOTAL_BYTES = 40 * MEGABYTE;
/** Few images are larger. */
const PROJECTED_IMAGE_BYTES = 2 * MEGABYTE;
const MAX_IMAGES = 200;
const WAIT_MS = 20 * SECOND;

/** The types that EPUB allows. Older e-readers show no WebP, so it is only ever a substitute. */
const BOOK_TYPES = ['png', 'jpeg', 'gif', 'webp'];

export interface ImageFile {
  id: string;
  /** A generated name, since an image id is not a safe file name. */
  name: string;
  type: string;
  bytes: Uint8Array;
}

/** The `src` of each image that the export has, by image id. */
export type ImageSources = ReadonlyMap<string, string>;

export function imageIdsIn({ paragraphs }: Post): string[] {
  return [...new Set(paragraphs.flatMap(({ type, image }) => (type === 'IMG' && image ? image.id : [])))];
}

/** Puts a line of text in each blocked image's place. The usual stand-in is a link, which would lead to the image. */
export function withoutImages(post: Post, isBlocked: (id: string) => boolean): Post {
  const paragraphs = post.paragraphs.flatMap((paragraph): Paragraph[] => {
    if (paragraph.type !== 'IMG' || !paragraph.image || !isBlocked(paragraph.image.id)) return [paragraph];
    const { name, startsSection, text, markups } = paragraph;
    return [
      { type: 'P', text: '[This instance withholds an image here.]', markups: [], name, startsSection },
      { type: 'P', text, markups },
    ];
  });
  return { ...post, paragraphs };
}

export interface ExportImages {
  /** In the post's order. */
  files: ImageFile[];
  missing: MissingImages;
}

export const NO_IMAGES: ExportImages = { files: [], missing: { temporary: 0, permanent: 0 } };

export function projectedBytes(post: Post): number {
  return Math.min(imageIdsIn(post).length * PROJECTED_IMAGE_BYTES, MAX_TOTAL_BYTES);
}

export async function fetchImages(
  post: Post,
  format: Format,
  images: Images,
  requester: Requester,
): Promise<ExportImages> {
  const deadline = performance.now() + WAIT_MS;
  // The export has reserved its room already, so its downloads do not compete with other readers'.
  const ownBudget = new MemoryBudget(MAX_TOTAL_BYTES);
  let bytesLeft = MAX_TOTAL_BYTES;

  async function fetchImage(id: string, index: number): Promise<ImageFile | keyof MissingImages> {
    if (index >= MAX_IMAGES) return 'permanent';
    if (performance.now() > deadline) return 'temporary';
    const image = await images.read({ id, width: DEFAULT_WIDTH }, requester, ownBudget);
    if (isFailure(image)) return isPermanent(image) ? 'permanent' : 'temporary';
    const { bytes } = image;
    const type = detectImageType(bytes);
    if (!type || (format === 'epub' && !BOOK_TYPES.includes(type)) || bytes.length > bytesLeft) return 'permanent';
    bytesLeft -= bytes.length;
    return { id, name: `image-${index + 1}.${type}`, type: `image/${type}`, bytes };
  }

  const results = await pLimit(CONCURRENCY).map(imageIdsIn(post), fetchImage);
  const count = (reason: keyof MissingImages): number => results.filter((result) => result === reason).length;
  return {
    files: results.filter((result) => typeof result !== 'string'),
    missing: { temporary: count('temporary'), permanent: count('permanent') },
  };
}

function isPermanent(failure: Failure): boolean {
  return isAbsence(failure) || failure.failure === 'too-large';
}

export function dataUrl(type: string, bytes: Uint8Array): string {
  return `data:${type};base64,${Buffer.from(bytes).toString('base64')}`;
}
