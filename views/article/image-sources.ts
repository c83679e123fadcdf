// Which widths of an image a page offers. The sizes here mirror public/styles/layout.css.
import type { ImageMetadata } from '../../src/article/post.ts';
import { DEFAULT_WIDTH, hasWebp, IMAGE_WIDTHS, imagePath, roundUpWidth } from '../../src/url/image.ts';
import type { ImageSource, Placement } from './context.ts';

/** In CSS pixels: the text column, and the column with the margin. */
const COLUMN = 645;
const COLUMN_AND_MARGIN = 930;
/** On a narrow screen the column takes this share of the viewport. */
const NARROW_COLUMN_VW = 88;
/** The smallest phone, at the lowest density in common use. */
const SMALLEST_SCREEN_PIXELS = 320 * 2;
const THUMBNAIL_WIDTH = 400;

export function responsiveSource(
  { id, width: fullWidth }: ImageMetadata,
  placement: Placement,
  base: string,
): ImageSource {
  const url = (width: number, format?: 'webp'): string => base + imagePath({ id, width, format });
  if (!fullWidth) return { src: url(DEFAULT_WIDTH), webp: hasWebp(id) ? sourcesByScreen(url) : undefined };

  const { sizes, minPixels, maxShown } = displaySize(placement);
  const smallest = roundUpWidth(Math.min(minPixels, fullWidth));
  const largest = roundUpWidth(Math.min(2 * maxShown, fullWidth));
  const widths = IMAGE_WIDTHS.filter((width) => width >= smallest && width <= largest);
  // Medium never enlarges an image, so the largest file may be narrower than its URL says.
  const srcset = (format?: 'webp'): string =>
    widths.map((width) => `${url(width, format)} ${Math.min(width, fullWidth)}w`).join(', ');

  const src = url(roundUpWidth(Math.min(maxShown, fullWidth)));
  return hasWebp(id) ? { src, webp: [{ srcset: srcset('webp'), sizes }] } : { src, srcset: srcset(), sizes };
}

/** Most images are about 16:9. A browser takes the real shape from the image once it arrives. */
export function estimatedSize({ width: known, likelyWidth }: ImageMetadata): ImageSource['estimatedSize'] {
  const width = known ?? likelyWidth ?? COLUMN_AND_MARGIN;
  return { width, height: Math.ceil((width * 9) / 16) };
}

export function thumbnailSource(id: string, base: string): ImageSource {
  const url = (format?: 'webp'): string => base + imagePath({ id, width: THUMBNAIL_WIDTH, format });
  return { src: url(), webp: hasWebp(id) ? [{ srcset: url('webp') }] : undefined };
}

/** For an image of unknown width, as in a feed. A srcset must state widths, and a wrong one would shrink a small image. */
function sourcesByScreen(url: (width: number, format: 'webp') => string): ImageSource['webp'] {
  return [
    { media: '(max-resolution: 1dppx), (max-width: 430px) and (max-resolution: 2dppx)', srcset: url(700, 'webp') },
    { media: '(max-resolution: 1.5dppx), (max-width: 430px)', srcset: url(1000, 'webp') },
    { srcset: url(DEFAULT_WIDTH, 'webp') },
  ];
}

/** `minPixels` is the fewest device pixels that any screen needs, and `maxShown` the most CSS pixels. */
function displaySize({ layout, share }: Placement): { sizes: string; minPixels: number; maxShown: number } {
  const part = (whole: number): number => Math.ceil(whole * share);
  const inColumn = `(min-width: 733px) ${part(COLUMN)}px, ${part(NARROW_COLUMN_VW)}vw`;
  const onPhone = part((SMALLEST_SCREEN_PIXELS * NARROW_COLUMN_VW) / 100);
  switch (layout) {
    case 'column':
      return { sizes: inColumn, minPixels: onPhone, maxShown: COLUMN };
    case 'left':
      // Half the column from 40em up, and all of it below.
      return {
        sizes: `(min-width: 40em) ${Math.ceil(COLUMN / 2)}px, ${NARROW_COLUMN_VW}vw`,
        minPixels: COLUMN / 2,
        maxShown: 400,
      };
    case 'wide':
    case 'row':
      return {
        sizes: `(min-width: 64em) ${part(COLUMN_AND_MARGIN)}px, ${inColumn}`,
        minPixels: onPhone,
        maxShown: part(COLUMN_AND_MARGIN),
      };
    case 'full':
      return { sizes: '100vw', minPixels: SMALLEST_SCREEN_PIXELS, maxShown: 2000 };
  }
}
