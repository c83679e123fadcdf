// Picks the posts out of a reading list.
import { isMediumHost } from '../url/domains.ts';
import { splitUrl } from '../url/parts.ts';
import { isUsualSlug, USUAL_ID } from '../url/post.ts';
import type { Target } from '../url/target.ts';
import { findUrls, parsePastedUrl } from '../url/text.ts';
import { extractFields, isComment } from './list-formats.ts';

export interface ListEntry {
  /** The entry as it was written, for messages. */
  text: string;
  target: Target;
  /** Set if the entry stands for the posts in a feed. */
  feedName?: string;
  /** An error message, for a problem that `target` cannot express. */
  problem?: string;
}

export interface List {
  /** The posts. In plain text also the Medium URLs that are not posts, so that they are reported as failures. */
  entries: ListEntry[];
  skippedLinks: number;
}

const BARE_ID = new RegExp(`^${USUAL_ID.source}`);
/** A line without a URL may still be a Medium path or a post id. */
const BARE_NAME = /^(?:(?:[/@]|p\/)\S+|(?:\S+-)?[0-9a-f]{10,12}|[0-9a-f]{6,9})$/i;

export function readList(text: string): List {
  const fields = extractFields(text);
  return fields ? readFields(fields) : readLines(text.split('\n').filter((line) => !isComment(line)));
}

/** For structured formats, which hold many links that were never meant as posts. */
function readFields(fields: string[]): List {
  const links = fields.flatMap(linksIn);
  const posts = links.filter(isPost);
  // Bare ids count only if there is no URL. Beside URLs they are the exporting program's own ids.
  const entries = posts.length > 0 ? posts : fields.flatMap((field) => bareEntry(field, BARE_ID));
  return { entries, skippedLinks: links.length - posts.length };
}

/** For plain text, where each line is meant as a post. */
function readLines(lines: string[]): List {
  let skippedLinks = 0;
  const entries = lines.flatMap((line) => {
    const links = linksIn(line);
    if (links.length === 0) return bareEntry(line, BARE_NAME);
    const posts = links.filter(isPost);
    const wanted = posts.length > 0 ? posts : links.filter(isOnMedium).slice(0, 1);
    skippedLinks += links.length - wanted.length;
    return wanted;
  });
  return { entries, skippedLinks };
}

function linksIn(text: string): ListEntry[] {
  return text.includes('/') ? findUrls(text).map(toEntry) : [];
}

function bareEntry(text: string, pattern: RegExp): ListEntry[] {
  if (!pattern.test(text.trim())) return [];
  const entry = toEntry(text.trim());
  return entry.target.kind === 'post' ? [entry] : [];
}

function toEntry(text: string): ListEntry {
  return { text, target: parsePastedUrl(text) };
}

function isOnMedium({ text }: ListEntry): boolean {
  return isMediumHost(splitUrl(text).host);
}

/** Commits and shop pages end in digits too, so on an unknown host a post needs Medium's usual slug, or `/p/ID`. */
function isPost({ text, target }: ListEntry): boolean {
  if (target.kind !== 'post') return target.kind === 'short-link' && /link\b/.test(text);
  const isKnown = target.domain ? isMediumHost(target.domain) : /medium\.com/i.test(text);
  return isKnown || isUsualSlug(target.slug) || /^p\/[0-9a-f]{10,12}$/.test(splitUrl(text).segments.join('/'));
}
