// Finds the URL inside a wrapper's URL: an archive, a search engine, a mail filter, a translator or another front end.
import { isMediumHost } from './domains.ts';
import { isHostName, percentDecode, splitOnce, type UrlParts } from './parts.ts';
import { isMediumTracking } from './tracking.ts';

const WITHOUT_SCHEME = /\b(?:[\w-]{1,63}\.)?medium\.com\/.*/is;
/** With its colon, its slashes or both percent-encoded, up to five times over. */
const ENCODED_SCHEME = /https?(?:%(?:25){0,4}3a|:%(?:25){0,4}2f)/i;
const URL_START = new RegExp(`https?:$|${ENCODED_SCHEME.source}`, 'i');
const ENCODED_SLASH = /%(?:25)*2f/i;
const ENCODED_KEY = /(?:%(?:25)*(?:3f|26)|&)sk(?:%(?:25)*3d|=)/i;
const MAX_DECODINGS = 5;
const BASE64_RUN = /[\w+/-]{24,}/g;

/** How wrappers encode the URL that they hold. */
const ENCODINGS: [pattern: RegExp, decode: (found: string) => string][] = [
  [new RegExp(`${ENCODED_SCHEME.source}.*`, 'is'), decodeUntilPlain],
  // "http" in base64, as Bing writes it.
  [/aHR0c[\w+/-]+/, (found) => Buffer.from(found, 'base64').toString()],
  // Proofpoint's mail filter.
  [/^https?-3A__.*/s, (found) => percentDecode(found.replaceAll('-', '%').replaceAll('_', '/'))],
];

/** A URL inside another URL's host or path. */
export function wrappedUrlInPath({ host, segments, query, fragment }: UrlParts): string | undefined {
  const start = segments.findIndex((segment) => URL_START.test(segment));
  const startSegment = segments[start] ?? '';
  // With its slashes encoded, the URL lies wholly within one segment, and has a query of its own.
  if (ENCODED_SLASH.test(startSegment)) return findEmbeddedUrl(startSegment);

  const inner = start >= 0 ? findEmbeddedUrl(segments.slice(start).join('/')) : urlWithoutScheme(host, segments);
  return inner && `${inner}?${query}#${fragment}`;
}

/** As in `archive.example/2024/medium.com/a-post`, or in Google Translate's `medium-com.translate.goog/a-post`. */
function urlWithoutScheme(host: string, segments: string[]): string | undefined {
  if (host === '' || isMediumHost(host)) return undefined;
  const translated = /^([\w-]+)\.translate\.goog$/.exec(host)?.[1];
  if (translated) return `https://${untranslatedHost(translated)}/${segments.join('/')}`;
  const innerHostAt = segments.slice(0, -1).findLastIndex(isHostName);
  return innerHostAt < 0 ? undefined : `https://${segments.slice(innerHostAt).join('/')}`;
}

/** Google Translate writes a host's dots as hyphens, and its hyphens twice. */
function untranslatedHost(name: string): string {
  return name.replace(/--?/g, (hyphens) => (hyphens === '-' ? '.' : '-'));
}

/** The same URL with its path decoded, if some program has encoded its slashes, or a query with a Friend Link's key. */
export function withDecodedPath({ host, segments, query, fragment }: UrlParts): string | undefined {
  if (!segments.some((segment) => ENCODED_SLASH.test(segment) || ENCODED_KEY.test(segment))) return undefined;
  const path = percentDecode(segments.join('/'));
  return `${host && `https://${host}`}/${path}${path.includes('?') ? '&' : '?'}${query}#${fragment}`;
}

/** The URLs that another site holds as base64 in its path, alone or inside JSON or a binary record. */
export function base64UrlsInPath({ host, segments }: UrlParts): string[] {
  if (host === '' || isMediumHost(host)) return [];
  const decoded = segments.map(percentDecode);
  // Standard base64 has slashes of its own, so a run may span several segments.
  const spanning = /aHR0c.*/.exec(decoded.join('/'))?.[0] ?? '';
  return [...decoded, spanning]
    .flatMap((text) => text.match(BASE64_RUN) ?? [])
    .map((run) => Buffer.from(run, 'base64').toString('latin1').replaceAll('\\/', '/').replaceAll('\\u0026', '&'))
    .flatMap((text) => /https?:\/\/[!#-;=?-~]+/.exec(text)?.[0] ?? []);
}

/** The URLs inside another URL's query and fragment. */
export function wrappedUrlsInQuery({ query, fragment }: UrlParts): string[] {
  return [...query.split('&'), fragment].flatMap((param) => {
    const [name, value] = splitOnce(param, '=');
    if (isMediumTracking(name)) return [];
    const isBareUrl = name.includes('/') || !value;
    const decodedValue = percentDecode(value);
    const url = findEmbeddedUrl(isBareUrl ? percentDecode(param) : decodedValue);
    return url ?? (decodedValue.startsWith('/') ? decodedValue : []);
  });
}

function findEmbeddedUrl(text: string): string | undefined {
  const plain = /https?:\/.*/is.exec(text)?.[0];
  if (plain) return plain;
  for (const [pattern, decode] of ENCODINGS) {
    const found = pattern.exec(text)?.[0];
    if (found) return decode(found);
  }
  return WITHOUT_SCHEME.exec(text)?.[0];
}

/** Stops as soon as the scheme is plain, so that the URL's own encoding is kept. */
function decodeUntilPlain(encoded: string): string {
  let url = encoded;
  for (let count = 0; count < MAX_DECODINGS && url.search(ENCODED_SCHEME) === 0; count += 1) url = percentDecode(url);
  return url;
}
