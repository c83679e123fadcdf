import pLimit from 'p-limit';
import { type ImageAddress, USUAL_WIDTH } from '../address/image.ts';
import type { Article } from '../article/nodes.ts';
import { type Failure, failed } from '../base/failure.ts';
import { imageTypeOf } from '../base/image-type.ts';
import { MEGABYTE, SECOND } from '../base/units.ts';

const AT_ONCE = 4;
const MAX_TOTAL_BYTES = 40 * MEGABYTE;
const MAX_PICTURES = 200;
const WAIT_MS = 20 * SECOND;

/** The types that every e-reader shows. */
const TYPES = ['png', 'jpeg', 'gif'];

export interface PictureFile {
  /** Ours, since an image's id is no safe file name. */
  name: string;
  type: string;
  bytes: Uint8Array;
}

export type Pictures = ReadonlyMap<string, PictureFile>;

/** The article's pictures by id, less those that fail or do not fit. */
export async function gatherPictures(
  article: Article,
  read: (address: ImageAddress) => Promise<Uint8Array | Failure>,
): Promise<Pictures> {
  const ids = article.children.flatMap((block) =>
    block.type === 'figure' ? block.images.map(({ picture }) => picture.id) : [],
  );
  const pictures = new Map<string, PictureFile>();
  const deadline = Date.now() + WAIT_MS;
  let room = MAX_TOTAL_BYTES;

  await pLimit(AT_ONCE).map([...new Set(ids)].slice(0, MAX_PICTURES), async (id, index) => {
    if (Date.now() > deadline) return;
    const bytes = await read({ id, width: USUAL_WIDTH });
    if (failed(bytes) || bytes.length > room) return;
    const kind = imageTypeOf(bytes);
    if (!kind || !TYPES.includes(kind)) return;
    room -= bytes.length;
    pictures.set(id, { name: `image-${index + 1}.${kind}`, type: `image/${kind}`, bytes });
  });
  return pictures;
}
