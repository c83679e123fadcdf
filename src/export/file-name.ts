import type { Article } from '../article/nodes.ts';

/** File systems allow 255 bytes, and a character can take four. */
const MAX_CHARACTERS = 50;
const RESERVED_ON_WINDOWS = /^(?:con|prn|aux|nul|com\d|lpt\d)$/;

/** Letters and digits of the title, in any script, joined by hyphens. */
export function fileNameOf({ title }: Article, extension?: string): string {
  const words =
    title.text
      .normalize()
      .toLowerCase()
      .replace(/['’]/g, '')
      .match(/[\p{L}\p{N}][\p{L}\p{N}\p{M}]*/gu) ?? [];
  const stem = [...words.join('-')].slice(0, MAX_CHARACTERS).join('').replace(/-$/, '') || 'article';
  return `${RESERVED_ON_WINDOWS.test(stem) ? `${stem}-article` : stem}${extension ? `.${extension}` : ''}`;
}

/** With an ASCII name first, for clients that do not read the second. */
export function contentDisposition(name: string): string {
  const ascii = name
    .normalize('NFD')
    .replace(/[^\w.-]/g, '')
    .replace(/-+(?=[-.])|^-+/g, '')
    .replace(/^\./, 'article.');
  return `attachment; filename="${ascii}"; filename*=UTF-8''${encodeURIComponent(name)}`;
}
