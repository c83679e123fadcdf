import { isMediumHost, MEDIUM } from './domains.ts';
import { splitUrl } from './parts.ts';
import { isUsualSlug, mayBeOtherSite } from './post.ts';
import { bestTarget, MAX_URL_LENGTH, OVERLONG, parsePostId, parseTarget, type Target } from './target.ts';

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
  const urls = (visible.match(URL_IN_TEXT) ?? []).map(withoutTrailingProse);
  const whole = visible.trim();
  return isOneUrlCutShort(whole, urls) ? [whole] : urls;
}

/** Punctuation ends a URL in prose. Where the text is only a URL, that punctuation may be part of its slug. */
function isOneUrlCutShort(text: string, [found = '', ...others]: string[]): boolean {
  if (!found || others.length > 0 || found === text || !text.startsWith(found) || /\s/.test(text)) return false;
  const whole = parseTarget(text);
  if (whole.kind !== 'post') return false;
  const foundId = parsePostId(found);
  return foundId === undefined || (foundId !== whole.id && isUsualSlug(whole.slug));
}

function withoutTrailingProse(url: string): string {
  const upToId = ID_BEFORE_TEXT.exec(url)?.[0];
  if (!upToId) return url;
  const hasQueryOrFragment = /^[?#]/.test(url.slice(upToId.length));
  return hasQueryOrFragment ? url : upToId;
}

export interface Candidate {
  /** The part of the text that the target was read from. */
  url: string;
  target: Target;
}

/** What pasted text most likely refers to. */
export function bestCandidate(text: string): Candidate {
  if (text.length > MAX_URL_LENGTH) return { url: '', target: OVERLONG };
  const candidates = candidatesIn(text).sort((one, other) => doubtAbout(one.target) - doubtAbout(other.target));
  const best = bestTarget(candidates.map(({ target }) => target));
  const hasKeyToBest = ({ target }: Candidate): boolean =>
    target.kind === 'post' && best.kind === 'post' && target.id === best.id && target.friendKey !== undefined;
  return candidates.find(hasKeyToBest) ?? candidates.find(({ target }) => target === best) ?? { url: '', target: best };
}

export function findTarget(text: string): Target {
  return bestCandidate(text).target;
}

/** The text's URLs, or else the words that may be a path, a host, an `@author` or an id. */
function candidatesIn(text: string): Candidate[] {
  const toCandidate = (url: string): Candidate => ({ url, target: parsePastedUrl(url) });
  const urls = findUrls(text);
  if (urls.length > 0) return urls.map(toCandidate);

  const words = text.replace(INVISIBLE, '').match(/[\w/@%][^\s<>"“”|]*/g) ?? [];
  // In a sentence, a word such as `c0ffee` is only a word.
  const possible = words.filter(
    (word) => words.length === 1 || word.includes('/') || isMediumHost(splitUrl(word).host),
  );
  return possible.map(toCandidate).filter(({ url, target }) => target.kind !== 'none' || looksLikeUrl(url));
}

/** `and/or` does not. */
function looksLikeUrl(word: string): boolean {
  return /^(?:\/?@|\/)\w/.test(word) || splitUrl(word).host !== '';
}

/** Of several URLs, the one with the lowest number is the likeliest to be the post that the reader means. */
function doubtAbout(target: Target): number {
  if (target.kind === 'short-link') return 0;
  if (target.kind !== 'post') return 2;
  if (mayBeOtherSite(target)) return 3;
  return target.domain && !isMediumHost(target.domain) ? 1 : 0;
}

/**
 * As `parseTarget`, for a URL that someone has handed over as a post's. A post's statistics page then means the post,
 * whereas an author whom an extension has redirected from that page wants to go back to it.
 */
export function parsePastedUrl(url: string): Target {
  return parseTarget(url.replace(/\/me\/stats\/post\/([0-9a-f]{8,12})(?![0-9a-f])[^?#]*/i, '/p/$1'));
}
