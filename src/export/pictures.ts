import pLimit from 'p-limit';
import { type ImageAddress, USUAL_WIDTH } from '../address/image.ts';
import type { Post } from '../article/post.ts';
import { type Failure, failed } from '../base/failure.ts';
import { imageTypeOf } from '../base/image-type.ts';
import { MEGABYTE, SECOND } from '../base/units.ts';
import type { Format } from './write.ts';

const AT_ONCE = 4;
const MAX_TOTAL_BYTES = 40 * MEGABYTE;
const MAX_PICTURES = 200;
const WAIT_MS = 20 * SECOND;

/** The types that every e-reader shows. */
const BOOK_TYPES = ['png', 'jpeg', 'gif'];

export interface PictureFile {
  id: string;
  /** Ours, since an image's id is no safe file name. */
  name: string;
  type: string;
  bytes: Uint8Array;
}

/** Where a file finds each picture that it has, by id. */
export type Sources = ReadonlyMap<string, string>;

export function pictureIdsIn({ paragraphs }: Post): string[] {
  return [...new Set(paragraphs.flatMap(({ type, image }) => (type === 'IMG' && image ? image.id : [])))];
}

/** The post's pictures in order, less those that fail or do not fit. */
export async function gatherPictures(
  post: Post,
  format: Format,
  read: (address: ImageAddress) => Promise<Uint8Array | Failure>,
): Promise<PictureFile[]> {
  const deadline = Date.now() + WAIT_MS;
  let room = MAX_TOTAL_BYTES;

  const pictures = await pLimit(AT_ONCE).map(pictureIdsIn(post).slice(0, MAX_PICTURES), async (id, index) => {
    if (Date.now() > deadline) return [];
    const bytes = await read({ id, width: USUAL_WIDTH });
    if (failed(bytes) || bytes.length > room) return [];
    const kind = imageTypeOf(bytes);
    if (!kind || (format === 'epub' && !BOOK_TYPES.includes(kind))) return [];
    room -= bytes.length;
    return { id, name: `image-${index + 1}.${kind}`, type: `image/${kind}`, bytes };
  });
  return pictures.flat();
}

export function dataUrl(type: string, bytes: Uint8Array): string {
  return `data:${type};base64,${Buffer.from(bytes).toString('base64')}`;
}
