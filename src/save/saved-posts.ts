// Finds the posts that a folder already has, by the URL inside each file. Every release's files are recognised.
import { readdir, readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { isBetter, type MissingParts, parseMissingParts } from '../export/completeness.ts';
import type { Format } from '../export/format.ts';
import { parsePostId } from '../url/target.ts';
import { decodeTextFile } from '../util/text-file.ts';
import { BUNDLE_INDEX } from './folder.ts';

/** What the best file of each post lacks, by post id. */
export type SavedPosts = Map<string, MissingParts>;

const POST_URL_IN_FRONT_MATTER = /^(?:url|source): *["']?([^"'\s]+)/m;
/** Obsidian rewrites a list onto several lines. */
const LACKS_IN_FRONT_MATTER = /^lacks:(.*(?:\n[ -].*)*)/m;
const LACKS_IN_META = /<meta name="offprint:lacks" content="([^"]*)"/;

const PATTERNS: Record<Format, { postUrl: RegExp; lacks: RegExp }> = {
  md: { postUrl: POST_URL_IN_FRONT_MATTER, lacks: LACKS_IN_FRONT_MATTER },
  bundle: { postUrl: POST_URL_IN_FRONT_MATTER, lacks: LACKS_IN_FRONT_MATTER },
  epub: { postUrl: /<dc:source>([^<]+)/, lacks: LACKS_IN_META },
  html: { postUrl: /<a href="([^"]+)">Original on Medium<\/a>\s*<\/footer>/, lacks: LACKS_IN_META },
};

export async function findSavedPosts(folder: string, format: Format): Promise<SavedPosts> {
  const savedPosts: SavedPosts = new Map();
  for (const name of await readdir(folder)) {
    if (name.startsWith('.') || (format !== 'bundle' && !name.toLowerCase().endsWith(`.${format}`))) continue;
    // A file that cannot be read is not one of ours.
    const text = await readText(join(folder, name), format).catch(() => '');
    const metadata = format === 'md' || format === 'bundle' ? (/^---\n.*?\n---\n/s.exec(text)?.[0] ?? '') : text;
    const id = parsePostId(PATTERNS[format].postUrl.exec(metadata)?.[1] ?? '');
    if (!id) continue;
    const record = PATTERNS[format].lacks.exec(metadata)?.[1];
    const missing = record === undefined ? missingPartsInOlderFile(text, format) : parseMissingParts(record);
    const known = savedPosts.get(id);
    if (!known || isBetter(missing, known)) savedPosts.set(id, missing);
  }
  return savedPosts;
}

/** Releases 1.0.0 and 1.1.0 wrote no `lacks` field, so this searches their files for the notices that they wrote. */
function missingPartsInOlderFile(text: string, format: Format): MissingParts {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const isPreview = /> ?This is a member-only post\./.test(text);
  const isExcerpt = /The feed has only an excerpt of this post|or hold only the opening of the post/.test(text);
  const wholeOrPreview = isPreview ? 'preview' : 'whole';
  return {
    text: isExcerpt ? 'excerpt' : wholeOrPreview,
    // Plain Markdown links to all its images. In the other formats, such a link stands for one that failed.
    images: format === 'md' ? 0 : count(/https:\/\/miro\.medium\.com\/v2\/resize:fit:1400\//g),
    gists: count(/This instance is rate-limited by GitHub|GitHub did not deliver this gist/g),
    embeds: count(/Medium has not said what this embed is/g),
    unobtainable: count(/This gist has been deleted|Gist file missing|GitHub has blocked this gist/g),
    shortened: 0,
  };
}

async function readText(path: string, format: Format): Promise<string> {
  const bytes = await readFile(format === 'bundle' ? join(path, BUNDLE_INDEX) : path);
  if (format !== 'epub') return decodeTextFile(bytes);
  const files = unzipSync(bytes, { filter: ({ name }) => /\.(?:opf|xhtml)$/.test(name) });
  return Object.values(files)
    .map((file) => strFromU8(file))
    .join('');
}
