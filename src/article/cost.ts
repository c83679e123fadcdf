// Estimates what converting a post costs, to decide which thread does it.
import { mayBeHighlighted } from './code.ts';
import { type ArticleInput, NO_PARSERS, type Parsers } from './context.ts';

/** About five milliseconds of work, counted in characters. Each paragraph or markup counts as NODE_WEIGHT more. */
const LONG = 150_000;
const NODE_WEIGHT = 150;
/** About a tenth of a second's highlighting. */
const MUCH_CODE = 30_000;

export function isLong({ post }: ArticleInput): boolean {
  return (
    post.paragraphs.reduce((sum, { text, markups }) => sum + text.length + NODE_WEIGHT * (1 + markups.length), 0) > LONG
  );
}

export function hasMuchCode({ post, gists }: ArticleInput): boolean {
  const files = [...(gists?.values() ?? [])].flatMap((gist) => (gist.status === 'found' ? gist.files : []));
  return (
    [...post.paragraphs.filter(mayBeHighlighted), ...files].reduce((sum, { text = '' }) => sum + text.length, 0) >
    MUCH_CODE
  );
}

export function needsParsers({ post, gists }: ArticleInput): boolean {
  const hasGist = [...(gists?.values() ?? [])].some(({ status }) => status === 'found');
  return hasGist || post.paragraphs.some(mayBeHighlighted);
}

/** Runs in a worker thread, and loads the parsers only if the post needs them. */
export async function loadParsers(input: ArticleInput): Promise<Parsers> {
  return needsParsers(input) ? (await import('./parsers.ts')).createParsers() : NO_PARSERS;
}
