import type { Failure } from '../util/failure.ts';
import { isAccountPath } from './account.ts';
import { IMAGE_SUBDOMAINS, isMediumHost, PLAIN_SUBDOMAINS, SERVICE_SUBDOMAINS, subdomainOf } from './domains.ts';
import { parseFriendKey } from './friend-key.ts';
import { type ImageRef, parseMediumImagePath } from './image.ts';
import { isHostName, percentDecode, splitUrl, type UrlParts } from './parts.ts';
import { type KeyAndFragment, mayBeOtherSite, type PostRef, parsePostPath } from './post.ts';
import { isKnownShortener, looksLikeShortLink, parseShortCode } from './short-link.ts';
import { base64UrlsInPath, withDecodedPath, wrappedUrlInPath, wrappedUrlsInQuery } from './wrappers.ts';

export const MAX_URL_LENGTH = 4096;
const MAX_WRAPPERS = 5;

export interface ShortLinkRef extends KeyAndFragment {
  code: string;
}

/** Why a text leads nowhere, most specific first. */
const REASONS = ['overlong', 'account-page', 'foreign-short-link', 'not-a-post', 'other-site', 'not-a-url'] as const;

/** What a URL refers to. */
export type Target =
  | ({ kind: 'post' } & PostRef)
  | ({ kind: 'image' } & ImageRef)
  | ({ kind: 'short-link' } & ShortLinkRef)
  | ({ kind: 'none' } & Failure<(typeof REASONS)[number]>);

export const NOT_A_POST: Target = { kind: 'none', failure: 'not-a-post' };
export const OVERLONG: Target = { kind: 'none', failure: 'overlong' };
export const NOT_A_URL: Target = { kind: 'none', failure: 'not-a-url' };
const OTHER_SITE: Target = { kind: 'none', failure: 'other-site' };
const ACCOUNT_PAGE: Target = { kind: 'none', failure: 'account-page' };
const FOREIGN_SHORT_LINK: Target = { kind: 'none', failure: 'foreign-short-link' };

const IMAGE_HOST = new RegExp(`^(?:${IMAGE_SUBDOMAINS})$`);
const SERVICE_HOST = new RegExp(`^(?:${SERVICE_SUBDOMAINS})$`);
const PLAIN_HOST = new RegExp(`^(?:${PLAIN_SUBDOMAINS})$`);

/** Accepts an absolute URL, one without its scheme, or a path. Nothing is fetched. */
export function parseTarget(url: string): Target {
  return url.length > MAX_URL_LENGTH ? OVERLONG : unwrap(url, 0);
}

export function parsePostId(url: string): string | undefined {
  const target = parseTarget(url);
  return target.kind === 'post' ? target.id : undefined;
}

/** The first usable target, or else the most specific reason why there is none. */
export function bestTarget(targets: Target[]): Target {
  const rank = (target: Target): number => (target.kind === 'none' ? REASONS.indexOf(target.failure) : -1);
  return targets.toSorted((one, other) => rank(one) - rank(other))[0] ?? NOT_A_URL;
}

/** Looks through wrappers such as archives, search engines and mail filters, `depth` of which are already removed. */
function unwrap(url: string, depth: number): Target {
  if (depth > MAX_WRAPPERS) return OVERLONG;
  const parts = splitUrl(url);
  const wrapped = wrappedUrlInPath(parts);
  if (wrapped) return unwrap(wrapped, depth + 1);
  return targetOfDecodedPath(parts, depth) ?? withKeyAndFragment(targetOfPathOrQuery(parts, depth), parts);
}

/** Undefined if decoding leads nowhere, since an encoded slash may also be part of a title. */
function targetOfDecodedPath(parts: UrlParts, depth: number): Target | undefined {
  const decoded = withDecodedPath(parts);
  const target = decoded ? unwrap(decoded, depth + 1) : undefined;
  return target?.kind === 'none' ? undefined : target;
}

/** In `wrapper?url=POST&sk=KEY#name` the key and the fragment parse as the wrapper's, but are meant for the post. */
function withKeyAndFragment(target: Target, { query, fragment }: UrlParts): Target {
  if (target.kind !== 'post' && target.kind !== 'short-link') return target;
  if (!query && !fragment) return target;
  return {
    ...target,
    friendKey: target.friendKey ?? parseFriendKey(query),
    fragment: target.fragment ?? /^\w[\w-]{0,63}$/.exec(fragment)?.[0],
  };
}

function targetOfPathOrQuery(parts: UrlParts, depth: number): Target {
  const inPath = targetOfPath(parts);
  const isSigningIn = inPath === ACCOUNT_PAGE && /(?:^|[&_])(?:token|code)=/.test(parts.query);
  if (isSigningIn) return inPath;
  if (inPath.kind !== 'none' && isOnMedium(parts)) return inPath;

  // On another site, what looks like a post id may be the wrapper's own serial number, so a wrapped URL wins.
  const wrapped = [...wrappedUrlsInQuery(parts), ...base64UrlsInPath(parts)].flatMap((url) => {
    const target = unwrap(url, depth + 1);
    const isOtherSitesOwnPath = url.startsWith('/') && !isOnMedium(parts) && target.kind === 'none';
    return isOtherSitesOwnPath ? [] : target;
  });
  return bestTarget([...wrapped, inPath]);
}

/** A URL without a host is a Medium URL whose domain the reader has swapped. */
function isOnMedium({ host }: UrlParts): boolean {
  return host === '' || isMediumHost(host);
}

function targetOfPath(parts: UrlParts): Target {
  if (parts.host && isKnownShortener(parts.host)) return FOREIGN_SHORT_LINK;
  const segments = mediumPathOf(parts);
  const subdomain = subdomainIn(segments);
  if (subdomain && SERVICE_HOST.test(subdomain)) return NOT_A_POST;
  if (subdomain && IMAGE_HOST.test(subdomain)) {
    const image = parseMediumImagePath(segments.slice(1));
    return image ? { kind: 'image', ...image } : NOT_A_POST;
  }

  const post = subdomain === 'link' ? undefined : parsePostPath(segments);
  if (post) return { kind: 'post', domain: customDomainOf(parts.host), ...post };
  const code = parseShortCode(parts.host, segments);
  if (code) return { kind: 'short-link', code };
  if (isOnMedium(parts)) return isAccountPath(segments) ? ACCOUNT_PAGE : NOT_A_POST;
  return looksLikeShortLink(parts) ? FOREIGN_SHORT_LINK : OTHER_SITE;
}

/** Normalises a URL to LibRedirect's form, in which a subdomain is the first segment: `/@name/…`. */
function mediumPathOf({ host, segments }: UrlParts): string[] {
  const hostSubdomain = host === 'rsci.app.link' ? 'link' : host && subdomainOf(host);
  const path = (hostSubdomain ? [`@${hostSubdomain}`, ...segments] : segments).map(percentDecode);
  const subdomain = subdomainIn(path);
  return subdomain && PLAIN_HOST.test(subdomain) ? path.slice(1) : path;
}

function subdomainIn([first]: string[]): string | undefined {
  return first?.startsWith('@') ? first.slice(1) : undefined;
}

function customDomainOf(host: string): string | undefined {
  if (host === '') return undefined;
  const isCustom = host.length <= 253 && isHostName(host) && !/(?:^|\.)medium\.com$/.test(host);
  return isCustom ? host.replace(/^www\.(?=.*\.)/, '') : undefined;
}

/** When Medium has no post by the id that another site's URL ends in, the URL was never a post's. */
export function failureForTarget(failure: Failure, target: Target): Failure {
  const isMissing = failure.failure === 'missing' || failure.failure === 'unrecognized';
  return isMissing && target.kind === 'post' && mayBeOtherSite(target) ? { failure: 'other-site' } : failure;
}
