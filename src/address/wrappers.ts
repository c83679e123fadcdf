import { cutAt, decoded, type Parts } from './parts.ts';
import { isMediumTracking } from './tracking.ts';

const WITHOUT_SCHEME = /\b(?:[\w-]{1,63}\.)?medium\.com\/.*/is;
const ENCODED_SCHEME = /https?%(?:25){0,4}3a/i;
const STARTS_ADDRESS = new RegExp(`https?:$|${ENCODED_SCHEME.source}`, 'i');

/** Disguises, besides percent-encoding, in which wrappers hold an address. */
const DISGUISES: [sign: RegExp, reveal: (found: string) => string][] = [
  [new RegExp(`${ENCODED_SCHEME.source}.*`, 'is'), (found) => decoded(found.replaceAll('%25', '%'))],
  // "http" in base64, as Bing writes it.
  [/aHR0c[\w+/-]+/, (found) => Buffer.from(found, 'base64').toString()],
  // Proofpoint's mail filter.
  [/^https?-3A__.*/s, (found) => decoded(found.replaceAll('-', '%').replaceAll('_', '/'))],
];

/** The one rule for wrappers: an address inside another one's path is what that address is about. */
export function addressInPath({ segments, query, fragment }: Parts): string | undefined {
  const at = segments.findIndex((segment) => STARTS_ADDRESS.test(segment));
  if (at < 0) return undefined;
  const segment = segments[at] ?? '';
  const isWhole = /%(?:25)*2f/i.test(segment);
  const inner = addressIn(isWhole ? segment : segments.slice(at).join('/'));
  return inner && (isWhole ? inner : `${inner}?${query}#${fragment}`);
}

/** The same rule for the query and the fragment, which may hold several addresses. */
export function addressesInQuery({ query, fragment }: Parts): string[] {
  return [...query.split('&'), fragment].flatMap((field) => {
    const [name, value] = cutAt(field, '=');
    if (isMediumTracking(name)) return [];
    const text = decoded(value);
    return addressIn(name.includes('/') || !value ? decoded(field) : text) ?? (text.startsWith('/') ? text : []);
  });
}

function addressIn(text: string): string | undefined {
  const plain = /https?:\/.*/is.exec(text)?.[0];
  if (plain) return plain;
  for (const [sign, reveal] of DISGUISES) {
    const found = sign.exec(text)?.[0];
    if (found) return reveal(found);
  }
  return WITHOUT_SCHEME.exec(text)?.[0];
}
