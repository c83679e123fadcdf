// Which posts a folder already has, by the address inside each file. Every release's files are known.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import type { Format } from '../export/format.ts';
import { parsePostId } from '../url/target.ts';
import { decodeTextFile } from '../util/text-file.ts';
import { BUNDLE_INDEX } from './folder.ts';

/** By a post's id. A preview gives way to a Friend Link. */
export type SavedPosts = Map<string, 'whole' | 'preview'>;

const FRONT_MATTER = /^---\n(?:(?!---\n).*\n){0,200}?(?:url|source): *["']?([^"'\s]+)/;
const POST_URL_PATTERNS: Record<Format, RegExp> = {
  md: FRONT_MATTER,
  bundle: FRONT_MATTER,
  epub: /<dc:source>([^<]+)/,
  html: /<a href="([^"]+)">Original on Medium<\/a>\s*<\/footer>/,
};
const PREVIEW_NOTICE = /> ?This is a member-only post\./;

export async function findSavedPosts(folder: string, format: Format): Promise<SavedPosts> {
  const savedPosts: SavedPosts = new Map();
  for (const name of await readdir(folder)) {
    if (name.startsWith('.') || (format !== 'bundle' && !name.toLowerCase().endsWith(`.${format}`))) continue;
    // What cannot be read is not one of ours.
    const text = await textOf(join(folder, name), format).catch(() => '');
    const id = parsePostId(POST_URL_PATTERNS[format].exec(text)?.[1] ?? '');
    if (id && savedPosts.get(id) !== 'whole') savedPosts.set(id, PREVIEW_NOTICE.test(text) ? 'preview' : 'whole');
  }
  return savedPosts;
}

async function textOf(path: string, format: Format): Promise<string> {
  const bytes = await readFile(format === 'bundle' ? join(path, BUNDLE_INDEX) : path);
  if (format !== 'epub') return decodeTextFile(bytes);
  const files = unzipSync(bytes, { filter: ({ name }) => /\.(?:opf|xhtml)$/.test(name) });
  return Object.values(files)
    .map((file) => strFromU8(file))
    .join('');
}
