import { readFileSync, statSync } from 'node:fs';
import { parse } from 'dotenv';
import * as v from 'valibot';
import { webAddress } from './address/link.ts';
import { VERSION } from './base/package.ts';
import { decodeSavedText } from './base/saved-text.ts';
import { UsageError } from './base/usage-error.ts';

type Environment = Record<string, string | undefined>;
type Check<T> = v.GenericSchema<string, T>;

/** A setting's check: `read` gives undefined for a bad value, and `rule` then says what it must be. */
function setting<T>(rule: string, read: (text: string) => T | undefined): Check<T> {
  return v.pipe(
    v.string(),
    v.rawTransform(({ dataset, addIssue, NEVER }) => {
      const value = read(dataset.value);
      if (value === undefined) addIssue({ message: rule });
      return value ?? NEVER;
    }),
  );
}

const matching = (rule: string, pattern: RegExp): Check<string> =>
  setting(rule, (text) => (pattern.test(text) ? text : undefined));

const numeric = (kind: string, pattern: RegExp, min: number, max: number): Check<number> =>
  setting(`${kind} from ${min} to ${max}`, (text) =>
    pattern.test(text) && +text >= min && +text <= max ? +text : undefined,
  );
const wholeNumber = (min: number, max: number): Check<number> => numeric('a whole number', /^\d+$/, min, max);
const number = (min: number, max: number): Check<number> => numeric('a number', /^\d*\.?\d+$/, min, max);

const origin = setting('an http:// or https:// address with no path', (text) => {
  const url = webAddress(text);
  return url && url.href === `${url.origin}/` ? url.origin : undefined;
});

function instanceAddress(text: string): string | undefined {
  const scheme = /^[^/]*\.(?:onion|i2p)\b|^(?:localhost|127\.0\.0\.1)(?:[:/]|$)/.test(text) ? 'http' : 'https';
  const url = webAddress(text.includes('://') ? text : `${scheme}://${text}`);
  const isPlain = url && url.href === url.origin + url.pathname && /^(?:\/[\w.~-]+)*\/?$/.test(url.pathname);
  return isPlain ? url.href.replace(/\/$/, '') : undefined;
}

/** Items with commas or spaces between them. */
const list = <T>(rule: string, read: (text: string) => T | undefined): Check<T[]> =>
  setting(`${rule}, with commas between them`, (text) => {
    const items = (text.match(/[^\s,]+/g) ?? []).map(read);
    return items.every((item) => item !== undefined) ? items : undefined;
  });

const serviceAddress = (rule: string, schemes: RegExp): Check<string> =>
  setting(rule, (text) =>
    schemes.test(text) && URL.parse(text)?.hostname ? text.replace(/^socks5h:/, 'socks5:') : undefined,
  );
const proxy = serviceAddress('an http:// or socks5:// address', /^(?:https?|socks5h?):\/\//);

const YEAR_SECONDS = 365 * 24 * 60 * 60;

/** Every setting, with its check and its default. docs/settings.md says what they mean. */
const Settings = v.object({
  PORT: v.optional(wholeNumber(0, 65535), '8080'),
  HOST: v.optional(matching('an IP address or a host name', /^[\w.:%-]+$/), '127.0.0.1'),
  APP_DOMAIN: v.optional(setting('an address such as read.example.org or https://example.org/read', instanceAddress)),
  OTHER_INSTANCES: v.optional(list('addresses such as read.example.org', instanceAddress), ''),
  EMBED_PREVIEWS: v.optional(wholeNumber(0, 1), '1'),
  GITHUB_PERSONAL_ACCESS_TOKEN: v.optional(matching('a token, with no spaces', /^[!-~]+$/)),
  USER_AGENT: v.optional(matching('one line of ASCII', /^[ -~]+$/), `Mozilla/5.0 (compatible; Offprint/${VERSION})`),
  HTTP_PROXY: v.optional(proxy),
  HTTPS_PROXY: v.optional(proxy),
  NO_PROXY: v.optional(v.string()),
  UPSTREAM_TIMEOUT_SECONDS: v.optional(number(0.1, 600), '8'),
  CACHE_MAX_MB: v.optional(number(0, 65536), '64'),
  CACHE_DIR: v.optional(v.string()),
  CACHE_DISK_MB: v.optional(number(0.1, 10_000_000), '1024'),
  CACHE_TTL_SECONDS: v.optional(number(0, YEAR_SECONDS), String(6 * 60 * 60)),
  CACHE_STALE_SECONDS: v.optional(number(0, YEAR_SECONDS), String(7 * 24 * 60 * 60)),
  RATE_LIMIT_PER_MINUTE: v.optional(wholeNumber(0, 1_000_000), '60'),
  MEDIUM_REQUESTS_PER_MINUTE: v.optional(wholeNumber(0, 1_000_000), '120'),
  TRUST_PROXY: v.optional(wholeNumber(0, 20), '0'),
  REDIS_URL: v.optional(serviceAddress('a redis:// or rediss:// address', /^rediss?:\/\//)),
  METRICS_PORT: v.optional(wholeNumber(1, 65535)),
  LOG_LEVEL: v.optional(
    setting('trace, debug, info, warn, error, fatal or silent', (text) =>
      /^(?:trace|debug|info|warn|error|fatal|silent)$/.exec(text.toLowerCase())?.at(0),
    ),
    'info',
  ),
  MEDIUM_URL: v.optional(origin, 'https://medium.com'),
  MEDIUM_IMAGE_URL: v.optional(origin, 'https://miro.medium.com'),
  MEDIUM_SHORT_LINK_URL: v.optional(origin, 'https://link.medium.com'),
  GITHUB_API_URL: v.optional(origin, 'https://api.github.com'),
  GITHUB_RAW_URL: v.optional(origin, 'https://gist.githubusercontent.com'),
  YOUTUBE_IMAGE_URL: v.optional(origin, 'https://i.ytimg.com'),
  GIPHY_URL: v.optional(origin, 'https://media.giphy.com'),
});

export type Config = v.InferOutput<typeof Settings>;

export const SETTING_NAMES: string[] = Object.keys(Settings.entries);

/** Scribe's names, and the lower-case ones that other tools read. */
const OTHER_NAMES: Environment = {
  PORT: 'SCRIBE_PORT',
  HOST: 'SCRIBE_HOST',
  HTTP_PROXY: 'http_proxy',
  HTTPS_PROXY: 'https_proxy',
  NO_PROXY: 'no_proxy',
};

/** Earlier sources win, and an empty value counts as unset. */
export function configFrom(...sources: Environment[]): Config {
  const given = new Map<unknown, { spelling: string; text: string }>();
  for (const source of sources) {
    for (const name of SETTING_NAMES) {
      for (const spelling of [name, OTHER_NAMES[name] ?? name]) {
        const text = source[spelling]?.trim();
        if (text && !given.has(name)) given.set(name, { spelling, text });
      }
    }
  }
  const result = v.safeParse(Settings, Object.fromEntries([...given].map(([name, { text }]) => [name, text])));
  if (result.success) return result.output;
  // The value is left out: it may hold a password.
  const [{ path, message }] = result.issues;
  throw new UsageError(`${given.get(path?.[0].key)?.spelling} must be ${message}.`);
}

export function loadConfig(): Config {
  const hasFile = statSync('.env', { throwIfNoEntry: false })?.isFile();
  return configFrom(process.env, hasFile ? parse(decodeSavedText(readFileSync('.env'))) : {});
}
