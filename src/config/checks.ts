import * as v from 'valibot';
import { webAddress } from '../address/link.ts';
import { significantId } from '../address/post.ts';
import { targetOf } from '../address/target.ts';

type Check<T> = v.GenericSchema<string, T>;

/** A setting's check: `read` gives undefined for a bad value, and `rule` then says what it must be. */
export function setting<T>(rule: string, read: (text: string) => T | undefined): Check<T> {
  return v.pipe(
    v.string(),
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      const value = read(dataset.value);
      if (value === undefined) addIssue({ message: rule });
      return value ?? NEVER;
    }),
  );
}

export const matching = (rule: string, pattern: RegExp): Check<string> =>
  setting(rule, (text) => (pattern.test(text) ? text : undefined));

const numeric = (kind: string, pattern: RegExp, min: number, max: number): Check<number> =>
  setting(`${kind} from ${min} to ${max}`, (text) =>
    pattern.test(text) && +text >= min && +text <= max ? +text : undefined,
  );
export const wholeNumber = (min: number, max: number): Check<number> => numeric('a whole number', /^\d+$/, min, max);
export const number = (min: number, max: number): Check<number> => numeric('a number', /^\d*\.?\d+$/, min, max);

export const origin = setting('an http:// or https:// address with no path', (text) => {
  const url = webAddress(text);
  return url && url.href === `${url.origin}/` ? url.origin : undefined;
});

export function instanceAddress(text: string): string | undefined {
  const scheme = /^[^/]*\.(?:onion|i2p)\b|^(?:localhost|127\.0\.0\.1)(?:[:/]|$)/.test(text) ? 'http' : 'https';
  const url = webAddress(text.includes('://') ? text : `${scheme}://${text}`);
  const isPlain = url && url.href === url.origin + url.pathname && /^(?:\/[\w.~-]+)*\/?$/.test(url.pathname);
  return isPlain ? url.href.replace(/\/$/, '') : undefined;
}

/** Items with commas or spaces between them. */
export const list = <T>(rule: string, read: (text: string) => T | undefined): Check<T[]> =>
  setting(`${rule}, with commas between them`, (text) => {
    const items = (text.match(/[^\s,]+/g) ?? []).map(read);
    return items.every((item) => item !== undefined) ? items : undefined;
  });

export function blockedId(text: string): string | undefined {
  const target = targetOf(text);
  return target.kind === 'post' ? significantId(target) : undefined;
}

export const host = setting('an IP address or a host name', (text) => /^\[?([\w.:%-]+?)\]?$/.exec(text)?.[1]);

/** A longer path would be cut short without a word. */
export const socketPath = setting('a path of at most 103 bytes', (text) =>
  Buffer.byteLength(text) <= 103 ? text.replace(/^\d+$/, './$&') : undefined,
);

const LOGIN = 'with any signs in its password percent-encoded';

export const proxy = setting(
  `an http://, https:// or socks5:// address, ${LOGIN}, and no IPv6 address for SOCKS`,
  (text) => {
    const address = text.replace(/^socks(?:5h)?:/, 'socks5:');
    const isUsable = /^(?:https?:\/\/|socks5:\/\/(?!(?:.*@)?\[))[^/?#\\]+\/?$/.test(address);
    return isUsable ? withLogin(address) : undefined;
  },
);

export const redis = setting(`a redis://, rediss://, valkey:// or unix:// address, ${LOGIN}`, (text) => {
  if (/^(?:redis|valkey)s?:\/\/[^/?#]+(?:\/\d*)?(?:\?.*)?$/.test(text)) return withLogin(text);
  const [, login, path] = /^(?:redis\+|valkey\+)?unix:(?:\/\/([^/]*@)?)?(\/.+)$/.exec(text) ?? [];
  return path && withLogin(`unix://${login ?? ''}host`)?.replace(/host$/, () => path);
});

/** The address, if libraries can parse it and decode its user and password. A stray `%` stands for itself. */
function withLogin(text: string): string | undefined {
  const address = text.replace(/%(?![0-9a-f]{2})/gi, '%25');
  try {
    const { username, password, hostname } = new URL(address);
    decodeURIComponent(username + password);
    return hostname ? address : undefined;
  } catch {
    return undefined;
  }
}
