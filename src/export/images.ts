import pLimit from 'p-limit';
import type { Paragraph, Post } from '../article/post.ts';
import { MAX_DOWNLOAD_MS } from '../images/download.ts';
import type { Images } from '../images/images.ts';
import type { LargeImage } from '../images/large-image.ts';
import type { Requester } from '../upstream/rate-limiter.ts';
import { DEFAULT_WIDTH } from '../url/image.ts';
import { type Failure, isAbsence, isFailure } from '../util/failure.ts';
import { NO_WAIT } from '../util/turn-queue.ts';
import { MEGABYTE, SECOND } from '../util/units.ts';
import type { MissingImages } from './completeness.ts';
import type { Format } from './format.ts';

const CONCURRENCY = 4;
const MAX_TOTAL_BYTES = 40 * MEGABYTE;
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
export function withoutBlockedImages(post: Post, isBlocked: (id: string) => boolean): Post {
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

export async function fetchImages(
  post: Post,
  format: Format,
  images: Images,
  requester: Requester,
  signal?: AbortSignal,
): Promise<ExportImages> {
  const deadline = performance.now() + WAIT_MS;
  /** One at a time, so that each is read with the room that the others have left. */
  const largeImages = pLimit(1);
  let bytesLeft = MAX_TOTAL_BYTES;

  async function readLarge(image: LargeImage): Promise<Uint8Array | Failure> {
    const body = await image.open(requester, { stream: NO_WAIT, buffer: NO_WAIT });
    if (isFailure(body) || body instanceof Uint8Array) return body;
    const close = (): void => body.close();
    if (signal?.aborted) close();
    signal?.addEventListener('abort', close);
    const bytes = await largeImages(() => body.readAll(MAX_DOWNLOAD_MS, bytesLeft));
    signal?.removeEventListener('abort', close);
    if (isFailure(bytes) && reasonFor(bytes) === 'temporary' && !signal?.aborted) image.reportCut(bytes);
    return bytes;
  }

  async function fetchImage(id: string, index: number): Promise<ImageFile | keyof MissingImages> {
    if (index >= MAX_IMAGES) return 'permanent';
    if (signal?.aborted || performance.now() > deadline) return 'temporary';
    const image = await images.read({ id, width: DEFAULT_WIDTH }, requester);
    if (isFailure(image)) return reasonFor(image);
    const { type, content } = image;
    const bytes = content instanceof Uint8Array ? content : await readLarge(content);
    if (isFailure(bytes)) return reasonFor(bytes);
    if ((format === 'epub' && !BOOK_TYPES.includes(type)) || bytes.length > bytesLeft) return 'permanent';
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

function reasonFor(failure: Failure): keyof MissingImages {
  return isAbsence(failure) || failure.failure === 'too-large' ? 'permanent' : 'temporary';
}

export function dataUrl(type: string, bytes: Uint8Array): string {
  return `data:${type};base64,${Buffer.from(bytes).toString('base64')}`;
}
