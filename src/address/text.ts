import { MEDIUM } from './domains.ts';
import { firstOf, MAX_ADDRESS_LENGTH, OVERLONG, type Target, targetOf } from './target.ts';

/** Apps put these around what they copy. */
const INVISIBLE = /[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/g;

const START = /https?:\/|(?<![\w.@%-])(?:[\w-]{1,63}\.){1,8}[a-z]{2,63}(?::\d{1,5})?\//;
/** A slug can hold letters of any script, but no punctuation beyond ASCII. */
const FOREIGN_PUNCTUATION = /(?![!-~])\p{P}/u;
/** A wrapper holds its address after one of a few signs. After any other, the next address has begun. */
const NEXT_ADDRESS = /(?<![\w/=?#&:*])https?:\//;
const upTo = (signs: string): string =>
  `(?:(?!${FOREIGN_PUNCTUATION.source}|${NEXT_ADDRESS.source})[^\\s<>"|\\[\\]${signs}]){0,${MAX_ADDRESS_LENGTH}}`;
const ADDRESS = new RegExp(`(?:${START.source})${upTo('?#,;()')}(?:[?#]${upTo('')})?`, 'giu');

/** The path's last id, where words follow it with no space between. A file's extension is no such word. */
const TOUCHED_ID = /^[^?#]*[-/][0-9a-f]{8,12}(?=[^\w/?#%.-]|--|\.(?![a-z\d])|\/[^ -~]|$|[?#])/;

/** The addresses with a host in running text. */
export function addressesIn(text: string): string[] {
  const visible = text.replace(INVISIBLE, '').replace(/medium:\/\//gi, `${MEDIUM}/`);
  return (visible.match(ADDRESS) ?? []).map((address) => {
    const upToId = TOUCHED_ID.exec(address)?.[0] ?? address;
    return /^[?#]/.test(address.slice(upToId.length)) ? address : upToId;
  });
}

/** What may name a post in whatever was pasted: its addresses, or else a path or a bare id. */
export function namesIn(text: string): string[] {
  const addresses = addressesIn(text);
  if (addresses.length > 0) return addresses;
  const words = text.replace(INVISIBLE, '').match(/[\w/@%][^\s<>"“”|]*/g) ?? [];
  // In a sentence, a word such as `c0ffee` is only a word.
  return words.length === 1 ? words : words.filter((word) => word.includes('/'));
}

export function targetInText(text: string): Target {
  return text.length > MAX_ADDRESS_LENGTH ? OVERLONG : firstOf(namesIn(text).map(targetOf));
}
