import { isMediumHost, MEDIUM } from './domains.ts';
import { imagePath } from './image.ts';
import { postPath } from './post.ts';
import { NOT_A_POST, type Target, targetOf } from './target.ts';
import { withoutTracking } from './tracking.ts';

/** Where a link in an article leads. */
export interface Destination {
  /** An absolute address with a safe scheme, or a `#fragment` of the same article. */
  url: string;
  /** The same thing on this instance, where it can show it. */
  path?: string;
}

const SAFE_SCHEMES = new Set(['https:', 'http:', 'mailto:']);
const BARE_DOMAIN = /^(?:[\w-]+\.)+[a-z]{2,}(?::\d+)?(?:[/?#]|$)/i;

/** `ownDomain` is that of the post's publication, which is on Medium whether we know it or not. */
export function destinationOf(href: string, ownDomain = ''): Destination | undefined {
  const text = href.trim();
  if (text.startsWith('#')) return { url: text };
  const url = unwrapped(parsed(text));
  if (!url || !SAFE_SCHEMES.has(url.protocol)) return undefined;

  const isOnMedium = isMediumHost(url.hostname) || (ownDomain !== '' && url.hostname === ownDomain);
  const query = url.search.slice(1);
  const kept = query && withoutTracking(query, isOnMedium);
  if (kept !== query) url.search = kept;
  const target = isOnMedium ? targetOf(url.href) : NOT_A_POST;
  return { url: url.href, path: target.kind === 'none' ? undefined : pathOf(target) };
}

/** The address, if it is one that a browser would fetch. */
export function webAddress(text: string): URL | undefined {
  const url = URL.parse(text);
  return url?.protocol === 'https:' || url?.protocol === 'http:' ? url : undefined;
}

/** The path at which this instance shows a target. `fields` are added to its query. */
export function pathOf(target: Exclude<Target, { kind: 'none' }>, fields: string[] = []): string {
  switch (target.kind) {
    case 'post':
      return postPath(target, fields);
    case 'short-link':
      return `/@link/${target.code}${fields.length > 0 ? `?${fields.join('&')}` : ''}`;
    case 'image':
      return imagePath(target);
  }
}

function parsed(text: string): URL | null {
  if (text.startsWith('/')) return URL.parse(text, MEDIUM);
  return URL.parse(BARE_DOMAIN.test(text) ? `https://${text}` : text);
}

/** Medium sends outside links through `/r/?url=`, and authors paste such links into new posts. */
function unwrapped(wrapper: URL | null): URL | null {
  let url = wrapper;
  for (let depth = 0; depth < 5 && url && /^\/r\/?$/.test(url.pathname) && isMediumHost(url.hostname); depth += 1) {
    url = parsed(url.searchParams.get('url')?.trim() ?? '');
  }
  return url;
}
