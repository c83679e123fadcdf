import { MEDIUM } from './domains.ts';
import { bestTarget, MAX_URL_LENGTH, OVERLONG, parseTarget, type Target } from './target.ts';

/** Zero-width and direction characters, which apps put around the text that they copy. */
const INVISIBLE = /[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/g;

const START = /https?:\/|(?<![\w.@%-])(?:[\w-]{1,63}\.){1,8}[a-z]{2,63}(?::\d{1,5})?\//;
/** A slug can hold letters of any script, but no punctuation beyond ASCII. */
const FOREIGN_PUNCTUATION = /(?![!-~])\p{P}/u;
/** A wrapped URL follows one of a few symbols. After any other character, `http` starts the next URL. */
const NEXT_URL = /(?<![\w/=?#&:*])https?:\//;
const charactersExcept = (symbols: string): string =>
  `(?:(?!${FOREIGN_PUNCTUATION.source}|${NEXT_URL.source})[^\\s<>"|\\[\\]${symbols}]){0,${MAX_URL_LENGTH}}`;
const URL_IN_TEXT = new RegExp(
  `(?:${START.source})${charactersExcept('?#,;()')}(?:[?#]${charactersExcept('')})?`,
  'giu',
);

/** Matches up to the path's last id if prose follows it without a space. A file extension is not prose. */
const ID_BEFORE_TEXT = /^[^?#]*[-/][0-9a-f]{8,12}(?=[^\w/?#%.-]|--|\.(?![a-z\d])|\/[^ -~]|$|[?#])/;

/** Finds the URLs in running text. Each has a host, but may lack a scheme. */
export function findUrls(text: string): string[] {
  const visible = text.replace(INVISIBLE, '').replace(/medium:\/\//gi, `${MEDIUM}/`);
  return (visible.match(URL_IN_TEXT) ?? []).map(withoutTrailingProse);
}

function withoutTrailingProse(url: string): string {
  const upToId = ID_BEFORE_TEXT.exec(url)?.[0];
  if (!upToId) return url;
  const hasQueryOrFragment = /^[?#]/.test(url.slice(upToId.length));
  return hasQueryOrFragment ? url : upToId;
}

/** The parts of pasted text that may refer to a post: its URLs, or else a path or a bare id. */
export function findCandidates(text: string): string[] {
  const urls = findUrls(text);
  if (urls.length > 0) return urls;
  const words = text.replace(INVISIBLE, '').match(/[\w/@%][^\s<>"“”|]*/g) ?? [];
  // In a sentence, a word such as `c0ffee` is only a word.
  return words.length === 1 ? words : words.filter((word) => word.includes('/'));
}

export function findTarget(text: string): Target {
  return text.length > MAX_URL_LENGTH ? OVERLONG : bestTarget(findCandidates(text).map(parsePastedUrl));
}

/**
 * As `parseTarget`, for a URL that someone has handed over as a post's. A post's statistics page then means the post,
 * whereas an author whom an extension has redirected from that page wants to go back to it.
 */
export function parsePastedUrl(url: string): Target {
  return parseTarget(url.replace(/\/me\/stats\/post\/([0-9a-f]{8,12})(?![0-9a-f])[^?#]*/i, '/p/$1'));
}
