import { type GistAddress, gistOnGitHub } from '../../address/gist.ts';
import { plainCode } from '../code.ts';
import type { Conversion } from '../conversion.ts';
import type { Gist, GistFile } from '../nodes.ts';
import { type GistResult, MAX_FILE_CHARACTERS, type SourceFile, storeKey } from './store.ts';

const MAX_FILE_LINES = 1500;
/** What a file's frame counts for against the page's room, so that empty files are not free. */
const FRAME_CHARACTERS = 500;

const REASONS: Record<Exclude<GistResult['status'], 'found'>, string> = {
  missing: 'This gist has been deleted, or never existed.',
  'file-missing': 'Gist file missing: it has been renamed or removed.',
  blocked: 'GitHub has blocked this gist.',
  'too-large': 'This gist is more than one page can hold.',
  'rate-limited': 'This instance is rate-limited by GitHub for now, so it cannot show this gist.',
  unavailable: 'GitHub did not deliver this gist just now.',
};

export function gistBlock(address: GistAddress, conversion: Conversion): Pick<Gist, 'files' | 'gap'> {
  const gap = (reason: string): Gist['gap'] => ({ reason, url: gistOnGitHub(address) });
  const result = conversion.gists.get(storeKey(address)) ?? { status: 'too-large' };
  if (result.status !== 'found') return { files: [], gap: gap(REASONS[result.status]) };

  const wanted = result.files.filter(({ name }) => !address.file || name === address.file);
  if (wanted.length === 0) return { files: [], gap: gap(REASONS[result.hasMoreFiles ? 'too-large' : 'file-missing']) };
  const files: GistFile[] = [];
  for (const file of wanted) {
    if (conversion.gistRoom <= 0) return { files, gap: gap(REASONS['too-large']) };
    const url = gistOnGitHub(address, file.name);
    files.push({ name: file.name, url, ...contentOf(file, url, conversion) });
  }
  return { files, gap: result.hasMoreFiles && !address.file ? gap('This gist has more files.') : undefined };
}

function contentOf(
  { name, language, text, isTruncated }: SourceFile,
  url: string,
  conversion: Conversion,
): Pick<GistFile, 'children' | 'gap'> {
  conversion.gistRoom -= FRAME_CHARACTERS;
  if (text === undefined) return { children: [], gap: 'This is a binary file.' };
  const extension = name.toLowerCase().split('.').at(-1) ?? '';
  if (extension === 'ipynb' && isTruncated) return { children: [], gap: 'This notebook is too large to show here.' };
  const opening = openingOf(text);
  // A notebook only parses whole, and its bulk is usually pictures, which are not shown.
  const source = extension === 'ipynb' ? text : opening;
  const drawn = conversion.parsers.draw(extension, source, url);
  const shown = drawn ? source : opening;
  // A drawn file makes more nodes than code does, and is parsed again for each embed.
  conversion.gistRoom -= drawn ? 2 * opening.length + source.length / 10 : opening.length;
  return {
    children: drawn ?? (shown.trim() ? [plainCode(shown.trimEnd(), [language, extension], conversion.parsers)] : []),
    gap: isTruncated || shown !== text ? 'This file is too long to show whole, and is truncated here.' : undefined,
  };
}

/** As much as a page shows of one file, in whole lines where there are any. */
function openingOf(text: string): string {
  const lines = text.slice(0, MAX_FILE_CHARACTERS).split('\n');
  const endsMidLine = text.length > MAX_FILE_CHARACTERS && lines.length > 1;
  return lines.slice(0, Math.min(MAX_FILE_LINES, lines.length - Number(endsMidLine))).join('\n');
}
