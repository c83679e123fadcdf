// A feed's name is `@author`, `publication`, or `name.medium.com`, which may be either of the two.
import { isAccountPath } from './account.ts';
import { IMAGE_SUBDOMAINS, PLAIN_SUBDOMAINS, publicationSlug, SERVICE_SUBDOMAINS, subdomainOf } from './domains.ts';
import { percentDecode, splitUrl } from './parts.ts';
import { isOwner, isReservedSegment, parsePostPath } from './post.ts';

const MEDIUM_HOST = new RegExp(`^(?:(?:${PLAIN_SUBDOMAINS})\\.)?medium\\.com$`);
const OWNERLESS_SUBDOMAIN = new RegExp(`^(?:link|${IMAGE_SUBDOMAINS}|${SERVICE_SUBDOMAINS})$`);
/** The tabs of a profile or a publication. */
const TABS = new Set(['about', 'all', 'archive', 'followers', 'home', 'latest']);

/** Accepts a name, or the URL of a profile, a publication or a feed. Of custom domains, only those that we know. */
export function parseFeedName(text: string): string | undefined {
  const { host, segments: encoded } = splitUrl(text);
  const segments = encoded.map((segment) => percentDecode(segment).toLowerCase());
  if (host === '' || MEDIUM_HOST.test(host)) return ownerInPath(segments);

  const isFrontPageOrFeed = isEmptyOrTab(segments) || segments.join('/') === 'feed';
  if (!isFrontPageOrFeed) return undefined;
  const subdomain = subdomainOf(host);
  const isOwnersSubdomain = subdomain !== undefined && !OWNERLESS_SUBDOMAIN.test(subdomain);
  return publicationSlug(host.replace(/^www\./, '')) ?? (isOwnersSubdomain ? host : undefined);
}

/** The owners whose feed the name may mean, likeliest first. */
export function ownersNamed(feedName: string): string[] {
  const subdomain = subdomainOf(feedName);
  return subdomain ? [`@${subdomain}`, subdomain] : [feedName];
}

function ownerInPath(segments: string[]): string | undefined {
  const isFeedPath = segments[0] === 'feed';
  const [owner = '', ...rest] = isFeedPath ? segments.slice(1) : segments;
  if (!isOwner(owner) || isReservedSegment(owner) || !isEmptyOrTab(rest)) return undefined;
  const isOtherPage = !isFeedPath && (isAccountPath(segments) || parsePostPath(segments));
  return isOtherPage ? undefined : owner;
}

function isEmptyOrTab(segments: string[]): boolean {
  return segments.length === 0 || TABS.has(segments.join('/'));
}
