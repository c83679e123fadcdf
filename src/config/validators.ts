import * as v from 'valibot';
import { parseFeedName } from '../url/feed.ts';
import { isImageId } from '../url/image.ts';
import { parseHttpUrl } from '../url/link.ts';
import { percentDecode, splitUrl } from '../url/parts.ts';
import { normalizedId } from '../url/post.ts';
import { previewSource } from '../url/providers.ts';
import { parseTarget } from '../url/target.ts';

type Validator<T> = v.GenericSchema<string, T>;

/** Builds a validator. If `read` returns undefined, the error says that the setting must be `rule`. */
export function setting<T>(rule: string, read: (text: string) => T | undefined): Validator<T> {
  return v.pipe(
    v.string(),
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      const value = read(dataset.value);
      if (value === undefined) addIssue({ message: rule });
      return value ?? NEVER;
    }),
  );
}

export const matching = (rule: string, pattern: RegExp): Validator<string> =>
  setting(rule, (text) => (pattern.test(text) ? text : undefined));

const numeric = (kind: string, pattern: RegExp, min: number, max: number): Validator<number> =>
  setting(`${kind} from ${min} to ${max}`, (text) =>
    pattern.test(text) && +text >= min && +text <= max ? +text : undefined,
  );
export const wholeNumber = (min: number, max: number): Validator<number> =>
  numeric('a whole number', /^\d+$/, min, max);
export const number = (min: number, max: number): Validator<number> => numeric('a number', /^\d*\.?\d+$/, min, max);

export const origin = setting('an http:// or https:// URL with no path', (text) => {
  const url = parseHttpUrl(text);
  return url && url.href === `${url.origin}/` ? url.origin : undefined;
});

export function parseInstanceUrl(text: string): string | undefined {
  const scheme = /^[^/]*\.(?:onion|i2p)\b|^(?:localhost|127\.0\.0\.1)(?:[:/]|$)/.test(text) ? 'http' : 'https';
  const url = parseHttpUrl(text.includes('://') ? text : `${scheme}://${text}`);
  // `URL` accepts a stray quote in a host name.
  const isPlain =
    url &&
    /^[\w.:[\]-]+$/.test(url.host) &&
    url.href === url.origin + url.pathname &&
    /^(?:\/[\w.~-]+)*\/?$/.test(url.pathname);
  return isPlain ? url.href.replace(/\/$/, '') : undefined;
}

/** Items have commas, spaces or new lines between them. */
function itemsOf(text: string): string[] {
  return text.match(/[^\s,]+/g) ?? [];
}

export const list = <T>(rule: string, read: (text: string) => T | undefined): Validator<T[]> =>
  setting(`${rule}, with commas between them`, (text) => {
    const items = itemsOf(text).map(read);
    return items.every((item) => item !== undefined) ? items : undefined;
  });

/** An hour holds this many, with the pause between two reads, even if each takes the default time-out. */
const MAX_FOLLOWED_FEEDS = 200;
const FEED_RULE =
  'authors and publications, such as @name or medium.com/name, with commas between them. ' +
  'For a custom domain that Offprint does not know, use medium.com/NAME';

/** Unlike other lists, this one holds no secret, so its error names the bad entry. */
export const feedNames: Validator<string[]> = v.pipe(
  v.string(),
  v.rawTransform(({ dataset, addIssue }) => {
    const names = new Set<string>();
    for (const item of itemsOf(dataset.value)) {
      const name = parseFeedName(item);
      if (name) names.add(name);
      else addIssue({ message: `${FEED_RULE}. ${JSON.stringify(item)} names no feed` });
    }
    return [...names];
  }),
  v.maxLength(MAX_FOLLOWED_FEEDS, `at most ${MAX_FOLLOWED_FEEDS} feeds`),
);

export function parseBlockedPost(text: string): string | undefined {
  const target = parseTarget(text);
  return target.kind === 'post' ? normalizedId(target.id) : undefined;
}

/** Accepts an id, or an image's URL on Medium or on any instance. */
export function parseBlockedImage(text: string): string | undefined {
  const { segments } = splitUrl(text);
  const id = percentDecode(segments.at(-1) ?? '');
  // Any other URL would block nothing, while the operator believed that it did.
  const namesImage =
    !text.includes('/') || /\/_\/(?:image|webp)\/\d+\//.test(text) || parseTarget(text).kind === 'image';
  return namesImage && (isImageId(id) || previewSource(id)) ? id : undefined;
}

export const host = setting('an IP address or a host name', (text) => /^\[?([\w.:%-]+?)\]?$/.exec(text)?.[1]);

/** The kernel would silently truncate a longer path. */
export const socketPath = setting('a path of at most 103 bytes', (text) =>
  Buffer.byteLength(text) <= 103 ? text.replace(/^\d+$/, './$&') : undefined,
);

const CREDENTIALS_RULE = 'with any special characters in its password percent-encoded';

export const proxy = setting(
  `an http://, https:// or socks5:// URL, ${CREDENTIALS_RULE}, and no IPv6 address for SOCKS`,
  (text) => {
    const url = text.replace(/^socks(?:5h)?:/, 'socks5:');
    const isUsable = /^(?:https?:\/\/|socks5:\/\/(?!(?:.*@)?\[))[^/?#\\]+\/?$/.test(url);
    return isUsable ? validateCredentials(url) : undefined;
  },
);

const REDIS_HOST_URL = /^(?:redis|valkey)s?:\/\/[^/?#]+(?:\/\d*)?(?:\?.*)?$/;
const REDIS_SOCKET_URL = /^(?:redis\+|valkey\+)?unix:(?:\/\/(?<login>[^/]*@)?)?(?<path>\/.+)$/;

export const redis = setting(`a redis://, rediss://, valkey:// or unix:// URL, ${CREDENTIALS_RULE}`, (text) => {
  if (REDIS_HOST_URL.test(text)) return validateCredentials(text);
  const { login = '', path } = REDIS_SOCKET_URL.exec(text)?.groups ?? {};
  // A URL with a login parses only if it has a host, so one stands in for the path while the login is checked.
  const withHost = validateCredentials(`unix://${login}host`);
  return path && withHost && withHost.replace(/host$/, '') + path;
});

/** Undefined unless libraries can parse the URL and decode its user and password. A stray `%` is taken literally. */
function validateCredentials(text: string): string | undefined {
  const url = text.replace(/%(?![0-9a-f]{2})/gi, '%25');
  try {
    const { username, password, hostname } = new URL(url);
    decodeURIComponent(username + password);
    return hostname ? url : undefined;
  } catch {
    return undefined;
  }
}
