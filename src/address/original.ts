import { isAccountPath } from './account.ts';
import { isMediumHost, MEDIUM } from './domains.ts';
import { cutAt, partsOf } from './parts.ts';
import { postPath } from './post.ts';
import { MAX_ADDRESS_LENGTH, targetOf } from './target.ts';

/** Marks a link as one that the reader means to follow to Medium. Our redirect rules let it through. */
const STAY_ON_MEDIUM = 'redirect=no';

export function withStayMark(url: string): string {
  const host = /^https?:\/\/([^/?#]+)/.exec(url)?.[1] ?? '';
  const { segments, query } = partsOf(url);
  // Signing in gives the field a meaning of its own, and is spared anyway.
  const isSpared = query.split('&').includes(STAY_ON_MEDIUM) || (segments[0] === 'm' && /(?:^|&)redirect=/.test(query));
  const needsMark = isMediumHost(host) && !isSpared;
  return needsMark ? withField(url, STAY_ON_MEDIUM) : url;
}

export function withField(url: string, field: string): string {
  const [located, fragment] = cutAt(url, '#');
  const [path, query] = cutAt(located, '?');
  return `${path}?${query && `${query}&`}${field}${fragment && `#${fragment}`}`;
}

/** The same address on Medium, for an error page. It never leads to another site, whatever was asked for. */
export function addressOnMedium(address: string): string {
  if (address.length > MAX_ADDRESS_LENGTH) return `${MEDIUM}/`;
  const { host, segments, query } = partsOf(address);
  const target = targetOf(address);
  if (target.kind === 'short-link') return `https://link.medium.com/${target.code}`;
  if (host && !isMediumHost(host))
    return MEDIUM + (target.kind === 'post' ? postPath({ ...target, domain: undefined }) : '/');
  const theirs = query.split('&').filter((field) => field && !/^(?:format|embeds)=/.test(field));
  // LibRedirect writes a subdomain as `/@name`, which Medium itself understands only before a post or a profile's page.
  const [first = '', ...rest] = segments;
  const isSubdomain = !host && /^@[\w-]+$/.test(first) && (first === '@www' || isAccountPath(rest));
  const place = isSubdomain
    ? [`${first.slice(1)}.medium.com`, rest.join('/')]
    : [host || 'medium.com', segments.join('/')];
  return `https://${place.join('/')}${theirs.length > 0 ? `?${theirs.join('&')}` : ''}`;
}

/** Other places that may have the post. None of them is told a Friend Link's key. */
export function copiesElsewhere(address: string, instances: string[]): { name: string; url: string }[] {
  const target = targetOf(address);
  if (target.kind !== 'post') return [];
  const { id, slug, owner, domain } = target;
  const path = postPath({ id, slug, owner, domain });
  const original = domain && !owner ? `https:/${path}` : MEDIUM + path;
  return [
    ...instances.map((instance) => ({ name: instance.replace(/^https?:\/\//, ''), url: instance + path })),
    { name: 'The Wayback Machine', url: `https://web.archive.org/web/${original}` },
  ];
}
