import { isMediumHost, MEDIUM } from './domains.ts';
import { imagePath } from './image.ts';
import { isUsualSlug, postPath, queryAndFragment } from './post.ts';
import { NOT_A_POST, parseTarget, type Target } from './target.ts';
import { hasMediumMark, withoutPersonalParams, withoutTracking } from './tracking.ts';

/** Where a link in an article leads. */
export interface LinkTarget {
  /** An absolute URL with a safe scheme, or a `#fragment` of the same article. */
  url: string;
  /** The path on this instance, if the instance can show what the link leads to. */
  path?: string;
}

const SAFE_SCHEMES = new Set(['https:', 'http:', 'mailto:']);
const BARE_DOMAIN = /^(?:[\w-]+\.)+[a-z]{2,}(?::\d+)?(?:[/?#]|$)/i;

/** `ownDomain` is the custom domain of the post's publication. It is on Medium even if our list lacks it. */
export function resolveLink(href: string, ownDomain = ''): LinkTarget | undefined {
  const text = href.trim();
  if (text.startsWith('#')) return { url: text };
  const url = unwrapRedirects(parseHref(text));
  if (!url || !SAFE_SCHEMES.has(url.protocol)) return undefined;

  const isKnownHost = isMediumHost(url.hostname) || (ownDomain !== '' && url.hostname === ownDomain);
  const isOnMedium = isKnownHost || isMarkedAsPost(url);
  const query = url.search.slice(1);
  const cleanQuery = query && withoutTracking(query, url.hostname, isOnMedium);
  if (cleanQuery !== query) url.search = cleanQuery;
  const cleanUrl = withoutPersonalParams(url.href);
  const target = isOnMedium ? parseTarget(cleanUrl) : NOT_A_POST;
  return { url: cleanUrl, path: target.kind === 'none' ? undefined : targetPath(target) };
}

/** There are thousands of custom domains. A post on one is known by its slug, together with a parameter of Medium's. */
function isMarkedAsPost({ pathname, search }: URL): boolean {
  return hasMediumMark(search.slice(1)) && isUsualSlug(pathname.replace(/\/$/, ''));
}

/** Undefined for anything but an http or https URL. */
export function parseHttpUrl(text: string): URL | undefined {
  const url = URL.parse(text);
  return url?.protocol === 'https:' || url?.protocol === 'http:' ? url : undefined;
}

/** The path at which this instance shows a target. `params` are appended to its query. */
export function targetPath(target: Exclude<Target, { kind: 'none' }>, params: string[] = []): string {
  switch (target.kind) {
    case 'post':
      return postPath(target, params);
    case 'short-link':
      return `/@link/${target.code}${queryAndFragment(target, params)}`;
    case 'image':
      return imagePath(target);
  }
}

function parseHref(text: string): URL | null {
  if (text.startsWith('/')) return URL.parse(text, MEDIUM);
  return URL.parse(BARE_DOMAIN.test(text) ? `https://${text}` : text);
}

/** Medium sends outside links through `/r/?url=`, and authors paste such links into new posts. */
function unwrapRedirects(wrapper: URL | null): URL | null {
  let url = wrapper;
  for (let depth = 0; depth < 5 && url && /^\/r\/?$/.test(url.pathname) && isMediumHost(url.hostname); depth += 1) {
    url = parseHref(url.searchParams.get('url')?.trim() ?? '');
  }
  return url;
}
