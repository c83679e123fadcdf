import { percentDecode, splitOnce, type UrlParts } from './parts.ts';
import { isMediumTracking } from './tracking.ts';

const WITHOUT_SCHEME = /\b(?:[\w-]{1,63}\.)?medium\.com\/.*/is;
const ENCODED_SCHEME = /https?%(?:25){0,4}3a/i;
const URL_START = new RegExp(`https?:$|${ENCODED_SCHEME.source}`, 'i');

/** How wrappers encode the URL that they hold. */
const ENCODINGS: [pattern: RegExp, decode: (found: string) => string][] = [
  [new RegExp(`${ENCODED_SCHEME.source}.*`, 'is'), (found) => percentDecode(found.replaceAll('%25', '%'))],
  // "http" in base64, as Bing writes it.
  [/aHR0c[\w+/-]+/, (found) => Buffer.from(found, 'base64').toString()],
  // Proofpoint's mail filter.
  [/^https?-3A__.*/s, (found) => percentDecode(found.replaceAll('-', '%').replaceAll('_', '/'))],
];

/** A URL inside another URL's path, as archives and translators write it. */
export function wrappedUrlInPath({ segments, query, fragment }: UrlParts): string | undefined {
  const at = segments.findIndex((segment) => URL_START.test(segment));
  if (at < 0) return undefined;
  const segment = segments[at] ?? '';
  const isWhole = /%(?:25)*2f/i.test(segment);
  const inner = findEmbeddedUrl(isWhole ? segment : segments.slice(at).join('/'));
  return inner && (isWhole ? inner : `${inner}?${query}#${fragment}`);
}

/** The URLs inside another URL's query and fragment. */
export function wrappedUrlsInQuery({ query, fragment }: UrlParts): string[] {
  return [...query.split('&'), fragment].flatMap((param) => {
    const [name, value] = splitOnce(param, '=');
    if (isMediumTracking(name)) return [];
    const text = percentDecode(value);
    return (
      findEmbeddedUrl(name.includes('/') || !value ? percentDecode(param) : text) ?? (text.startsWith('/') ? text : [])
    );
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
