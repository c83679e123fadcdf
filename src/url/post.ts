import { isMediumHost } from './domains.ts';
import { friendKeyParam } from './friend-key.ts';
import { percentEncode } from './parts.ts';

export interface PostRef {
  id: string;
  /** The last path segment: the title's words, then the id. */
  slug: string;
  /** The `@author` or publication in the URL. Its feed may hold the post. */
  owner?: string;
  /** The URL's custom domain, which may identify a feed too. */
  domain?: string;
  /** A Friend Link's key. */
  friendKey?: string;
  /** The `name` of the paragraph to scroll to. */
  fragment?: string;
}

/** What decides the text that Medium gives. */
export type PostKey = Pick<PostRef, 'id' | 'friendKey'>;

/** What a URL says besides which post it means. */
export type KeyAndFragment = Pick<PostRef, 'friendKey' | 'fragment'>;

/** Ten to twelve hex digits, with both a letter and a number among them. */
export const USUAL_ID = /(?=\d*[a-f])(?=[a-f]*\d)[0-9a-f]{10,12}$/;
const USUAL_SLUG = new RegExp(`(?<!-[0-9a-f]{4}-[0-9a-f]{4})-${USUAL_ID.source}`, 'i');

/** Whatever follows one of these is not a post, however much it looks like one. */
const OTHER_PAGES = new Set('_ feed hc list lists me media search series tag tagged topic topics u'.split(' '));
const POST_PREFIXES = new Set(['p', 'posts', 's', 'amp']);
const POST_SUFFIXES = new Set(['edit', 'responses', 'share', 'amp']);
const MAX_ID_LENGTH = 12;
const ENDS_IN_ID = /^(.*-)?([0-9a-f]{6,12})(?:\.html)?[^\p{L}\p{N}]*$/iu;

/** `segments` are already percent-decoded. */
export function parsePostPath(segments: string[]): PostRef | undefined {
  const at = slugPosition(segments);
  const parents = segments.slice(0, Math.max(at, 0));
  const last = segments[at];
  if (!last || last.startsWith('@') || parents.some((parent) => OTHER_PAGES.has(parent))) return undefined;

  // The second attempt drops the rest of a mangled URL, or of the sentence around it.
  const [, prefix = '', digits] = ENDS_IN_ID.exec(last) ?? ENDS_IN_ID.exec(last.replace(/[?#&;,\s].*/s, '')) ?? [];
  if (!digits || !isPlausibleId(digits, parents.length > 0)) return undefined;
  const id = digits.toLowerCase();
  return { id, slug: prefix + id, owner: ownerAmong(parents) };
}

/** Other front ends and archives put segments of their own first, so the owner is the nearest one to the slug. */
function ownerAmong(parents: string[]): string | undefined {
  const author = parents.findLast((parent) => parent.startsWith('@'));
  if (author) return isOwner(author) ? author : undefined;
  const nearest = parents.at(-1) ?? '';
  const isPrefix = POST_PREFIXES.has(nearest) || POST_PREFIXES.has(parents[0] ?? '');
  return !isPrefix && isOwner(nearest) ? nearest : undefined;
}

/** Whether this can be an `@author` or a publication. A name may be in any script, but is never just dots. */
export function isOwner(name: string): boolean {
  return /^(?![.-])@?(?:[\w.-]|[^\p{ASCII}\p{Cc}\p{Cs}\s]){1,100}$/u.test(name);
}

/** Whether Medium uses this first segment of a path itself, so that no publication has it. */
export function isReservedSegment(segment: string): boolean {
  return OTHER_PAGES.has(segment) || POST_PREFIXES.has(segment);
}

/** The owner as one segment of a URL's path. */
export function ownerSegment(owner: string): string {
  return percentEncode(owner).replace(/^%40/, '@');
}

/** Whether a slug is a title and an id as Medium writes them. Commit hashes, serial numbers and UUIDs mostly are not. */
export function isUsualSlug(slug: string): boolean {
  return USUAL_SLUG.test(slug);
}

/** Whether the URL may be another site's news story or commit, which only happens to end as a post's does. */
export function mayBeOtherSite({ domain, slug }: PostRef): boolean {
  return domain !== undefined && !isMediumHost(domain) && !isUsualSlug(slug);
}

/** The post's path on this instance. Medium goes by the id alone, so LibRedirect's way back can use the same path. */
export function postPath(ref: PostRef, params: string[] = []): string {
  return `/${parentPath(ref)}/${percentEncode(ref.slug)}${queryAndFragment(ref, params)}`;
}

function parentPath(ref: PostRef): string {
  if (!ref.owner) return ref.domain ?? 'p';
  // An error page needs the domain, to tell that the URL may not be Medium's.
  return mayBeOtherSite(ref) ? `${ref.domain}/${ownerSegment(ref.owner)}` : ownerSegment(ref.owner);
}

export function queryAndFragment({ friendKey, fragment }: KeyAndFragment, params: string[]): string {
  const query = (friendKey ? [friendKeyParam(friendKey), ...params] : params).join('&');
  return `${query && `?${query}`}${fragment ? `#${fragment}` : ''}`;
}

/** The cache key. It includes a Friend Link's key, so a request without that key cannot find what the link opened. */
export function postKey({ id, friendKey }: PostKey): string {
  return friendKey ? `${id}:${friendKey}` : id;
}

/** The id without leading zeros, so that adding some does not get around BLOCKED_POSTS. */
export function normalizedId(id: string): string {
  return id.replace(/^0+/, '');
}

/** Every spelling of a normalized id, up to the longest that an id can be. */
export function paddedIds(id: string): string[] {
  return Array.from({ length: MAX_ID_LENGTH - id.length + 1 }, (_, zeros) => '0'.repeat(zeros) + id);
}

function slugPosition(segments: string[]): number {
  if (segments[0] === 'p') return 1;
  const suffix = segments.findIndex(
    (segment, at) => POST_SUFFIXES.has(segment) && ENDS_IN_ID.test(segments[at - 1] ?? ''),
  );
  // A sentence's full stop may stand after the final slash.
  return suffix > 0 ? suffix - 1 : segments.findLastIndex((segment) => /[\p{L}\p{N}]/u.test(segment));
}

/** Short runs of hex digits are also words (`facade`) and dates, so they need more evidence. */
function isPlausibleId(digits: string, hasParent: boolean): boolean {
  return digits.length >= (hasParent ? 8 : 10) || (/\d/.test(digits) && /[a-f]/i.test(digits));
}
