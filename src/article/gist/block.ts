import { type GistRef, gistUrl, selectFiles } from '../../url/gist.ts';
import type { ConversionContext } from '../context.ts';
import type { Gist, GistFile } from '../nodes.ts';
import { fileContent } from './file.ts';
import { type GistResult, gistKey, isTemporarilyIncomplete } from './results.ts';

const REASONS: Record<Exclude<GistResult['status'], 'found'>, string> = {
  missing: 'This gist has been deleted, or never existed.',
  'file-missing': 'Gist file missing: it has been renamed or removed.',
  blocked: 'GitHub has blocked this gist.',
  'too-large': 'This gist is more than one page can hold.',
  'rate-limited': 'This instance is rate-limited by GitHub for now, so it cannot show this gist.',
  unavailable: 'GitHub did not deliver this gist just now.',
};

type Content = Pick<Gist, 'files' | 'notice'>;

export function gistBlock(ref: GistRef, context: ConversionContext): Content & Pick<Gist, 'mayImprove'> {
  const result = context.gists.get(gistKey(ref)) ?? { status: 'too-large' };
  return { ...contentOf(result, ref, context), mayImprove: isTemporarilyIncomplete(result) };
}

function contentOf(result: GistResult, ref: GistRef, context: ConversionContext): Content {
  const notice = (reason: string): Gist['notice'] => ({ reason, url: gistUrl(ref) });
  if (result.status !== 'found') return { files: [], notice: notice(REASONS[result.status]) };

  const wanted = selectFiles(ref, result.files);
  if (wanted.length === 0) return { files: [], notice: notice(reasonForNoFile(ref, result.hasMoreFiles)) };

  const { parsers, gistBudget: budget } = context;
  const files: GistFile[] = [];
  for (const file of wanted) {
    const url = gistUrl(ref, file.name);
    const content = fileContent(file, result.isIncomplete ?? false, { url, parsers, budget });
    if (!content) return { files, notice: notice(REASONS['too-large']) };
    files.push({ name: file.name, url, ...content });
  }
  return { files, notice: result.hasMoreFiles && !ref.file ? notice('This gist has more files.') : undefined };
}

function reasonForNoFile({ file }: GistRef, hasMoreFiles: boolean): string {
  if (hasMoreFiles) return REASONS['too-large'];
  return file ? REASONS['file-missing'] : 'GitHub lists no file in this gist.';
}
