import { isMediumHost, MEDIUM } from './domains.ts';
import { cutAt, partsOf } from './parts.ts';
import { postPath } from './post.ts';
import { MAX_ADDRESS_LENGTH, targetOf } from './target.ts';

/** Marks a link as one that the reader means to follow to Medium. Our Redirector rules let it through. */
export const STAY_ON_MEDIUM = 'redirect=no';

export function withStayMark(url: string): string {
  const host = /^https?:\/\/([^/?#]+)/.exec(url)?.[1] ?? '';
  const needsMark = isMediumHost(host) && !partsOf(url).query.split('&').includes(STAY_ON_MEDIUM);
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
  return `https://${host || 'medium.com'}/${segments.join('/')}${theirs.length > 0 ? `?${theirs.join('&')}` : ''}`;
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
