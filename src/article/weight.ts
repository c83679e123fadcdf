// Whether converting a manuscript is light enough for the thread that serves everyone.
import { languageOfCode } from './code.ts';
import { type Manuscript, NO_PARSERS, type Parsers } from './conversion.ts';

/** About five milliseconds' work. A paragraph or a markup costs as much as many letters do. */
const LONG = 150_000;
const NODE_WEIGHT = 150;
/** About a tenth of a second's highlighting. */
const MUCH_CODE = 30_000;

export function isLong({ post }: Manuscript): boolean {
  return (
    post.paragraphs.reduce((sum, { text, markups }) => sum + text.length + NODE_WEIGHT * (1 + markups.length), 0) > LONG
  );
}

export function hasMuchCode({ post, gists }: Manuscript): boolean {
  const files = [...(gists?.values() ?? [])].flatMap((gist) => (gist.status === 'found' ? gist.files : []));
  return (
    [...post.paragraphs.filter(languageOfCode), ...files].reduce((sum, { text = '' }) => sum + text.length, 0) >
    MUCH_CODE
  );
}

export function needsParsers({ post, gists }: Manuscript): boolean {
  const hasGist = [...(gists?.values() ?? [])].some(({ status }) => status === 'found');
  return hasGist || post.paragraphs.some(languageOfCode);
}

/** For a worker, which loads them only when a post needs them. */
export async function parsersFor(manuscript: Manuscript): Promise<Parsers> {
  return needsParsers(manuscript) ? (await import('./parsers.ts')).newParsers() : NO_PARSERS;
}
