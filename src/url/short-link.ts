import type { UrlParts } from './parts.ts';

/** Link shorteners, and apps whose share links work like one. */
const SHORTENERS = new Set(
  `apple.news bit.ly bitly.com buff.ly cutt.ly dlvr.it fb.me flip.it goo.gl hubs.la hubs.ly ift.tt is.gd j.mp lnkd.in
  ow.ly rb.gy rebrand.ly search.app share.google shorturl.at t.co t.ly tiny.cc tinyurl.com trib.al`.split(/\s+/),
);

/** The code of one of Medium's short links. `segments` are decoded, with a subdomain as the first: `/@link/CODE`. */
export function parseShortCode(host: string, segments: string[]): string | undefined {
  const [first = '', second = ''] = segments;
  if (first === '@link') return /^[a-z0-9]{5,20}(?=\W*$)/i.exec(second)?.[0];
  if (host !== '') return undefined;
  // Some tools write the subdomain with no `@`, and a reader who swaps the domain drops it.
  if (segments.length === 2 && first === 'link') return /^[a-z0-9]{10,11}(?=\W*$)/i.exec(second)?.[0];
  return segments.length === 1 && /^[a-z0-9]{10,11}$/i.test(first) && looksRandom(first) ? first : undefined;
}

export function isKnownShortener(host: string): boolean {
  return SHORTENERS.has(host.replace(/^www\./, ''));
}

/** A short host, and a path that is only a random code. */
export function looksLikeShortLink({ host, segments }: UrlParts): boolean {
  const [code = ''] = segments;
  return host.length <= 12 && segments.length === 1 && /^[a-z0-9]{5,16}$/i.test(code) && looksRandom(code);
}

/** Capitals and digits in odd places tell a code from a name. */
function looksRandom(code: string): boolean {
  return /.[A-Z]|\d[a-z]+\d|^[A-Z].*\d/.test(code);
}
