// Which posts a folder already has, by the address inside each file. Every release's files are known.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { postIdIn } from '../address/target.ts';
import { decodeSavedText } from '../base/saved-text.ts';
import type { Format } from '../export/write.ts';
import { BUNDLE_TEXT } from './folder.ts';

/** By a post's id. A preview gives way to a Friend Link. */
export type Holdings = Map<string, 'whole' | 'preview'>;

const FRONT_MATTER = /^---\n(?:(?!---\n).*\n){0,200}?(?:url|source): *["']?([^"'\s]+)/;
const ADDRESS_IN: Record<Format, RegExp> = {
  md: FRONT_MATTER,
  bundle: FRONT_MATTER,
  epub: /<dc:source>([^<]+)/,
  html: /<a href="([^"]+)">Original on Medium<\/a>\s*<\/footer>/,
};
const PREVIEW_NOTICE = /> ?This is a member-only post\./;

export async function holdingsOf(folder: string, format: Format): Promise<Holdings> {
  const holdings: Holdings = new Map();
  for (const name of await readdir(folder)) {
    if (name.startsWith('.') || (format !== 'bundle' && !name.toLowerCase().endsWith(`.${format}`))) continue;
    // What cannot be read is not one of ours.
    const text = await textOf(join(folder, name), format).catch(() => '');
    const id = postIdIn(ADDRESS_IN[format].exec(text)?.[1] ?? '');
    if (id && holdings.get(id) !== 'whole') holdings.set(id, PREVIEW_NOTICE.test(text) ? 'preview' : 'whole');
  }
  return holdings;
}

async function textOf(path: string, format: Format): Promise<string> {
  const bytes = await readFile(format === 'bundle' ? join(path, BUNDLE_TEXT) : path);
  if (format !== 'epub') return decodeSavedText(bytes);
  const files = unzipSync(bytes, { filter: ({ name }) => /\.(?:opf|xhtml)$/.test(name) });
  return Object.values(files)
    .map((file) => strFromU8(file))
    .join('');
}
