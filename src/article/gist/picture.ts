import { imageDimensionsFromData } from 'image-dimensions';
import type { FileContext } from '../context.ts';
import type { GistPicture, Omission } from '../nodes.ts';
import { omission, PICTURE_PAST_LIMIT } from './omission.ts';

/** The raster types that browsers and EPUB both have. */
const TYPES = ['png', 'jpeg', 'gif', 'webp'];
export const PICTURE_MEDIA_TYPES = TYPES.map((type) => `image/${type}`);
/** A small file can claim enough pixels to exhaust a reader's memory. */
const MAX_PIXELS = 100_000_000;

const NOT_YET_FETCHED = 'A picture is missing here, which this instance has yet to get from GitHub.';
const UNREADABLE = 'A picture is left out here, since it could not be read.';

/** Base64, or one of the two marks that `SourceFile` describes. */
export type PictureData = string | null;

interface Appearance {
  alt: string;
  /** The width that the author asked for, as for a plot that was drawn for dense screens. */
  width?: number;
}

/** The type and size are read from the bytes, which are then encoded afresh, so the URL holds no text of the author's. */
export function toPicture(data: PictureData, appearance: Appearance, context: FileContext): GistPicture | Omission {
  const { url, budget } = context;
  if (data === '') return omission(NOT_YET_FETCHED, url);
  if (data === null || data.length > budget.pictures) return omission(PICTURE_PAST_LIMIT, url);

  const bytes = Buffer.from(data, 'base64');
  const { type = '', width = 0, height = 0 } = dimensionsOf(bytes) ?? {};
  const pixels = width * height;
  if (!TYPES.includes(type) || !(pixels > 0 && pixels <= MAX_PIXELS)) return omission(UNREADABLE, url);

  budget.pictures -= data.length;
  const scale = appearance.width && appearance.width > 0 ? Math.min(1, appearance.width / width) : 1;
  return {
    type: 'picture',
    src: `data:image/${type};base64,${bytes.toString('base64')}`,
    alt: appearance.alt,
    width: Math.ceil(width * scale),
    height: Math.ceil(height * scale),
  };
}

function dimensionsOf(bytes: Uint8Array): ReturnType<typeof imageDimensionsFromData> {
  try {
    return imageDimensionsFromData(bytes);
  } catch {
    return undefined;
  }
}
