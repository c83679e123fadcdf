import { type GistRef, gistUrl, selectFiles } from '../../url/gist.ts';
import { plainCode } from '../code.ts';
import type { ConversionContext } from '../context.ts';
import type { Gist, GistFile } from '../nodes.ts';
import { type GistResult, gistKey, isNotebook, MAX_FILE_CHARACTERS, type SourceFile } from './results.ts';

const MAX_FILE_LINES = 1500;
/** Each file counts as at least this many characters, so that thousands of empty files cannot fill a page. */
const FRAME_CHARACTERS = 500;

const REASONS: Record<Exclude<GistResult['status'], 'found'>, string> = {
  missing: 'This gist has been deleted, or never existed.',
  'file-missing': 'Gist file missing: it has been renamed or removed.',
  blocked: 'GitHub has blocked this gist.',
  'too-large': 'This gist is more than one page can hold.',
  'rate-limited': 'This instance is rate-limited by GitHub for now, so it cannot show this gist.',
  unavailable: 'GitHub did not deliver this gist just now.',
};

export function gistBlock(ref: GistRef, context: ConversionContext): Pick<Gist, 'files' | 'notice'> {
  const notice = (reason: string): Gist['notice'] => ({ reason, url: gistUrl(ref) });
  const result = context.gists.get(gistKey(ref)) ?? { status: 'too-large' };
  if (result.status !== 'found') return { files: [], notice: notice(REASONS[result.status]) };

  const wanted = selectFiles(ref, result.files);
  if (wanted.length === 0)
    return { files: [], notice: notice(REASONS[result.hasMoreFiles ? 'too-large' : 'file-missing']) };
  const files: GistFile[] = [];
  for (const file of wanted) {
    if (context.gistCharactersLeft <= 0) return { files, notice: notice(REASONS['too-large']) };
    const url = gistUrl(ref, file.name);
    files.push({ name: file.name, url, ...contentOf(file, url, context) });
  }
  return { files, notice: result.hasMoreFiles && !ref.file ? notice('This gist has more files.') : undefined };
}

function contentOf(file: SourceFile, url: string, context: ConversionContext): Pick<GistFile, 'children' | 'notice'> {
  const { name, language, text, isTruncated } = file;
  context.gistCharactersLeft -= FRAME_CHARACTERS;
  if (text === undefined) return { children: [], notice: 'This is a binary file.' };
  if (isNotebook(name)) {
    // A notebook only parses whole. Most of its length is JSON and pictures, which are not shown.
    if (isTruncated) return { children: [], notice: 'This notebook is too large to show here.' };
    context.gistCharactersLeft -= text.length / 10;
  }

  const excerpt = truncate(text);
  const extension = name.toLowerCase().split('.').at(-1) ?? '';
  const rendered = context.parsers.renderFile(extension, isNotebook(name) ? text : excerpt, url);
  // A rendered file makes about twice as many nodes as code does.
  context.gistCharactersLeft -= rendered ? 2 * excerpt.length : excerpt.length;
  if (rendered && isNotebook(name)) return { children: rendered };

  const notice =
    isTruncated || excerpt !== text ? 'This file is too long to show whole, and is truncated here.' : undefined;
  if (rendered || !excerpt.trim()) return { children: rendered ?? [], notice };
  return { children: [plainCode(excerpt.trimEnd(), [language, extension], context.parsers)], notice };
}

/** Cuts a file to what a page shows of it, at a line end if there is one. */
function truncate(text: string): string {
  const lines = text.slice(0, MAX_FILE_CHARACTERS).split('\n');
  const endsMidLine = text.length > MAX_FILE_CHARACTERS && lines.length > 1;
  return lines.slice(0, Math.min(MAX_FILE_LINES, lines.length - Number(endsMidLine))).join('\n');
}
