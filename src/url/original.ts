// Links from our pages back to the original on Medium.
import { isAccountPath } from './account.ts';
import { isMediumHost, MEDIUM, subdomainOf } from './domains.ts';
import { percentEncode, splitOnce, splitUrl, withoutScheme } from './parts.ts';
import { mayBeOtherSite, type PostRef, postPath } from './post.ts';
import { MAX_URL_LENGTH, parseTarget } from './target.ts';
import { withoutPersonalParams } from './tracking.ts';

/** Marks a link that the reader means to follow to Medium. Our redirect rules let it through. */
const NO_REDIRECT = 'redirect=no';
const OUR_PARAM = /^(?:format|embeds)=/;

export function withNoRedirect(url: string): string {
  const host = /^https?:\/\/([^/?#]+)/.exec(url)?.[1] ?? '';
  if (!isMediumHost(host)) return url;
  const { segments, query } = splitUrl(url);
  const params = query.split('&');
  // Sign-in pages use `redirect=` themselves, and the redirect rules exclude them anyway.
  const isSignIn = segments[0] === 'm' && params.some((param) => param.startsWith('redirect='));
  return isSignIn || params.includes(NO_REDIRECT) ? url : withQueryParam(url, NO_REDIRECT);
}

export function withQueryParam(url: string, param: string): string {
  const [beforeFragment, fragment] = splitOnce(url, '#');
  const [path, query] = splitOnce(beforeFragment, '?');
  return `${path}?${query && `${query}&`}${param}${fragment && `#${fragment}`}`;
}

/** The requested URL as it would be on Medium, for an error page. Undefined if it is neither Medium's nor a post's. */
export function originalUrl(requested: string): string | undefined {
  if (!requested || requested.length > MAX_URL_LENGTH) return undefined;
  const target = parseTarget(requested);
  if (target.kind === 'short-link') return `https://link.medium.com/${target.code}`;

  const { host, segments, query } = splitUrl(requested);
  const isOtherSite = host !== '' && !isMediumHost(host);
  if (isOtherSite) {
    const isPost = target.kind === 'post' && !mayBeOtherSite(target);
    return isPost ? MEDIUM + postPath({ ...target, domain: undefined }) : undefined;
  }

  const params = query.split('&').filter((param) => param && !OUR_PARAM.test(param));
  const search = params.length > 0 ? `?${params.join('&')}` : '';
  const hostAndPath = host ? `${host}/${segments.join('/')}` : withMediumHost(segments);
  return withoutPersonalParams(`https://${hostAndPath}${search}`);
}

/** LibRedirect writes a subdomain as `/@name`. Medium understands that before a post or a profile page, but not elsewhere. */
function withMediumHost(segments: string[]): string {
  const [first = '', ...rest] = segments;
  const needsSubdomain = /^@[\w-]+$/.test(first) && (first === '@www' || isAccountPath(rest));
  return needsSubdomain ? `${first.slice(1)}.medium.com/${rest.join('/')}` : `medium.com/${segments.join('/')}`;
}

/** Other instances and an archive that may have the post. The links leave out a Friend Link's key. */
export function alternativeLinks(requested: string, instances: string[]): { name: string; url: string }[] {
  const target = parseTarget(requested);
  if (target.kind !== 'post' || mayBeOtherSite(target)) return [];
  const ref = { ...target, friendKey: undefined, fragment: undefined };
  return [
    ...instances.map((instance) => ({ name: withoutScheme(instance), url: instance + postPath(ref) })),
    { name: 'The Wayback Machine', url: `https://web.archive.org/web/${archivedUrl(ref, splitUrl(requested).host)}` },
  ];
}

/** An archive finds a page only by its exact URL, so the post keeps its own host if the reader gave one. */
function archivedUrl(ref: PostRef, requestedHost: string): string {
  const slug = percentEncode(ref.slug);
  const subdomain = subdomainOf(requestedHost);
  if (subdomain && ref.owner === `@${subdomain}`) return `https://${requestedHost}/${slug}`;
  if (ref.domain && !ref.owner) return `https://${ref.domain}/${slug}`;
  return MEDIUM + postPath(ref);
}
