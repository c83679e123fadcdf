import pLimit from 'p-limit';
import { USUAL_WIDTH } from '../address/image.ts';
import type { Article } from '../article/nodes.ts';
import { failed } from '../base/failure.ts';
import { MEGABYTE, SECOND } from '../base/units.ts';
import type { Images } from '../medium/images.ts';

const AT_ONCE = 4;
const MAX_TOTAL_BYTES = 40 * MEGABYTE;
const MAX_PICTURE_BYTES = 10 * MEGABYTE;
const MAX_PICTURES = 200;
const WAIT_MS = 20 * SECOND;

/** The types that every e-reader shows, by their first bytes. A book whose manifest lies about one is invalid. */
const SIGNATURES = { png: '89504e47', jpeg: 'ffd8ff', gif: '47494638' };

export interface PictureFile {
  /** Ours, since an image's id is no safe file name. */
  name: string;
  type: string;
  bytes: Uint8Array;
}

export type Pictures = ReadonlyMap<string, PictureFile>;

/** The article's pictures by id, less those that fail or do not fit. */
export async function gatherPictures(article: Article, images: Pick<Images, 'read'>): Promise<Pictures> {
  const ids = article.children.flatMap((block) =>
    block.type === 'figure' ? block.images.map(({ picture }) => picture.id) : [],
  );
  const pictures = new Map<string, PictureFile>();
  const deadline = Date.now() + WAIT_MS;
  let room = MAX_TOTAL_BYTES;

  await pLimit(AT_ONCE).map([...new Set(ids)].slice(0, MAX_PICTURES), async (id, index) => {
    if (Date.now() > deadline) return;
    const bytes = await images.read({ id, width: USUAL_WIDTH }, Math.min(room, MAX_PICTURE_BYTES));
    if (failed(bytes) || bytes.length > room) return;
    const opening = Buffer.from(bytes.subarray(0, 4)).toString('hex');
    const [kind] = Object.entries(SIGNATURES).find(([, signature]) => opening.startsWith(signature)) ?? [];
    if (!kind) return;
    room -= bytes.length;
    pictures.set(id, { name: `image-${index + 1}.${kind}`, type: `image/${kind}`, bytes });
  });
  return pictures;
}
