import { previewSource } from './providers.ts';

/** Few widths, so that browsers and CDNs can share what they cache. */
export const IMAGE_WIDTHS: readonly number[] = [400, 700, 1000, 1400, 2000];
/** Twice the text column, for dense screens. */
export const DEFAULT_WIDTH = 1400;
/** A YouTube or Giphy preview comes in one size, so it is served under this one width. */
export const PREVIEW_WIDTH = 700;

export interface ImageRef {
  id: string;
  width: number;
}

export function isImageId(text: string): boolean {
  return /^[A-Za-z0-9][\w*.~@-]{0,199}$/.test(text) && !text.includes('..');
}

export function roundUpWidth(pixels: number): number {
  return IMAGE_WIDTHS.find((width) => width >= pixels) ?? Math.max(...IMAGE_WIDTHS);
}

/** Parses a path on one of Medium's image hosts. */
export function parseMediumImagePath(segments: string[]): ImageRef | undefined {
  const id = segments.at(-1) ?? '';
  if (!isImageId(id)) return undefined;
  const width = /(?:resize:fi(?:t|ll):|max\/|fit\/c\/)(\d+)/.exec(segments.join('/'))?.[1];
  return { id, width: width ? roundUpWidth(Number(width)) : DEFAULT_WIDTH };
}

/** Validates the parameters of our own image route. */
export function parseImageRoute(widthText: string, id: string): ImageRef | undefined {
  const width = IMAGE_WIDTHS.find((each) => String(each) === widthText);
  return width && (isImageId(id) || (width === PREVIEW_WIDTH && previewSource(id))) ? { id, width } : undefined;
}

export function imagePath({ id, width }: ImageRef): string {
  return `/_/image/${width}/${id}`;
}

export function mediumImageUrl({ id, width }: ImageRef, origin = 'https://miro.medium.com'): string {
  return `${origin}/v2/resize:fit:${width}/${id}`;
}
