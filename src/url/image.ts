import { previewSource } from './providers.ts';

/** Few widths, because each is another request to Medium and another file in every cache. */
export const IMAGE_WIDTHS: readonly number[] = [400, 700, 1000, 1400, 2000];
/** Twice the text column, for dense screens. */
export const DEFAULT_WIDTH = 1400;
/** A YouTube or Giphy preview comes in one size, so it is served under this one width. */
export const PREVIEW_WIDTH = 700;

export interface ImageRef {
  id: string;
  width: number;
  /** Absent for the format that the author uploaded. */
  format?: 'webp';
}

export function isImageId(text: string): boolean {
  return /^[A-Za-z0-9][\w*.~@-]{0,199}$/.test(text) && !text.includes('..');
}

/** Medium itself never converts a GIF, which may be animated. */
export function hasWebp(id: string): boolean {
  return isImageId(id) && !/\.gif$/i.test(id);
}

export function roundUpWidth(pixels: number): number {
  return IMAGE_WIDTHS.find((width) => width >= pixels) ?? Math.max(...IMAGE_WIDTHS);
}

/** Every width and format in which an image can be requested. */
export function imageVariants(id: string): ImageRef[] {
  if (previewSource(id)) return [{ id, width: PREVIEW_WIDTH }];
  const originals = IMAGE_WIDTHS.map((width) => ({ id, width }));
  return hasWebp(id) ? [...originals, ...originals.map((ref): ImageRef => ({ ...ref, format: 'webp' }))] : originals;
}

/** Parses a path on one of Medium's image hosts. */
export function parseMediumImagePath(segments: string[]): ImageRef | undefined {
  const id = segments.at(-1) ?? '';
  if (!isImageId(id)) return undefined;
  const width = /(?:resize:fi(?:t|ll):|max\/|fit\/c\/)(\d+)/.exec(segments.join('/'))?.[1];
  return { id, width: width ? roundUpWidth(Number(width)) : DEFAULT_WIDTH };
}

/** Validates the parameters of our own image routes. */
export function parseImageRoute(widthText: string, id: string, format?: 'webp'): ImageRef | undefined {
  const width = IMAGE_WIDTHS.find((each) => String(each) === widthText);
  if (!width) return undefined;
  if (format) return hasWebp(id) ? { id, width, format } : undefined;
  return isImageId(id) || (width === PREVIEW_WIDTH && previewSource(id)) ? { id, width } : undefined;
}

/** The image's cache key. */
export function imageKey({ id, width, format }: ImageRef): string {
  return format ? `${width}/${format}/${id}` : `${width}/${id}`;
}

export function imagePath({ id, width, format }: ImageRef): string {
  return `/_/${format ?? 'image'}/${width}/${id}`;
}

export function mediumImageUrl({ id, width, format }: ImageRef, origin = 'https://miro.medium.com'): string {
  return `${origin}/v2/resize:fit:${width}/${format ? `format:${format}/` : ''}${id}`;
}
