import { previewNamed } from './providers.ts';

/** Few widths, so that browsers and CDNs can share what they cache. */
export const IMAGE_WIDTHS: readonly number[] = [400, 700, 1000, 1400, 2000];
/** Twice the text column, for dense screens. */
export const USUAL_WIDTH = 1400;
/** A provider's picture has one size, and so one address. */
export const PREVIEW_WIDTH = 700;

export interface ImageAddress {
  id: string;
  width: number;
}

export function isImageId(text: string): boolean {
  return /^[A-Za-z0-9][\w*.~@-]{0,199}$/.test(text) && !text.includes('..');
}

export function widthCovering(pixels: number): number {
  return IMAGE_WIDTHS.find((width) => width >= pixels) ?? Math.max(...IMAGE_WIDTHS);
}

/** The image that a path on one of Medium's image hosts names. */
export function imageAt(segments: string[]): ImageAddress | undefined {
  const id = segments.at(-1) ?? '';
  if (!isImageId(id)) return undefined;
  const width = /(?:resize:fi(?:t|ll):|max\/|fit\/c\/)(\d+)/.exec(segments.join('/'))?.[1];
  return { id, width: width ? widthCovering(Number(width)) : USUAL_WIDTH };
}

/** The image that the parts of one of our own paths name. */
export function imageNamed(widthText: string, id: string): ImageAddress | undefined {
  const width = IMAGE_WIDTHS.find((each) => String(each) === widthText);
  return width && (isImageId(id) || (width === PREVIEW_WIDTH && previewNamed(id))) ? { id, width } : undefined;
}

export function imagePath({ id, width }: ImageAddress): string {
  return `/_/image/${width}/${id}`;
}

export function imageOnMedium({ id, width }: ImageAddress, origin = 'https://miro.medium.com'): string {
  return `${origin}/v2/resize:fit:${width}/${id}`;
}
