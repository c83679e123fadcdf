// A Friend Link's key is opaque. It is decoded once here, and encoded wherever it goes into a URL.
import { percentDecode, percentEncode } from './parts.ts';

const MAX_KEY_LENGTH = 256;
/** A URL in prose or in a wrapper runs on into other text. These characters end the value unless they are encoded. */
const VALUE = /(?:^|[&;])sk=([^&;#?,()[\]<>"'|\\\s\P{ASCII}]+)/iu;
const TRAILING_PUNCTUATION = /(?:[.:!*]{1,9}|__)$/;
/** Medium's two forms so far. */
const KNOWN_FORM = /^(?:[0-9a-f]{32}|v2\/[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12})/i;
const PROSE_AFTER_KEY = /^(?:[.,:!)\]"'>\s\P{ASCII}]|\/$)/u;

export function parseFriendKey(query: string): string | undefined {
  const value = VALUE.exec(query)?.[1];
  if (!value) return undefined;
  const key = percentDecode(value.replace(TRAILING_PUNCTUATION, ''));
  const known = KNOWN_FORM.exec(key)?.[0];
  if (known && PROSE_AFTER_KEY.test(key.slice(known.length))) return known;
  return key && key.length <= MAX_KEY_LENGTH && !/\p{Cc}/u.test(key) ? key : undefined;
}

/** Other sites have `sk` parameters too, but not with such values. */
export function hasKnownKeyForm(key: string): boolean {
  return KNOWN_FORM.test(key);
}

/** The `sk=…` query parameter. It also encodes what `parseFriendKey` would take for the end of the value. */
export function friendKeyParam(key: string): string {
  const encodeCharacter = (character: string): string => `%${character.charCodeAt(0).toString(16).toUpperCase()}`;
  return `sk=${percentEncode(key).replace(/['()]|[.!*_]$/g, encodeCharacter)}`;
}
