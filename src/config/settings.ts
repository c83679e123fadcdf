import * as v from 'valibot';
import { VERSION } from '../util/package.ts';
import { UsageError } from '../util/usage-error.ts';
import {
  feedNames,
  host,
  list,
  matching,
  number,
  origin,
  parseBlockedImage,
  parseBlockedPost,
  parseInstanceUrl,
  proxy,
  redis,
  setting,
  socketPath,
  wholeNumber,
} from './validators.ts';

type Environment = Record<string, string | undefined>;

export const DEFAULT_USER_AGENT = `Mozilla/5.0 (compatible; Offprint/${VERSION})`;
const YEAR_SECONDS = 365 * 24 * 60 * 60;

/** Every setting, with its validator and its default. docs/settings.md says what they mean. */
const Settings = v.object({
  PORT: v.optional(wholeNumber(0, 65535), '8080'),
  HOST: v.optional(host, '127.0.0.1'),
  LISTEN_SOCKET: v.optional(socketPath),
  APP_DOMAIN: v.optional(
    setting('a domain or URL such as read.example.org or https://example.org/read', parseInstanceUrl),
  ),
  OTHER_INSTANCES: v.optional(list('domains or URLs such as read.example.org', parseInstanceUrl), ''),
  OPERATOR_NOTE: v.optional(v.string()),
  FOLLOW: v.optional(feedNames, ''),
  BLOCKED_POSTS: v.optional(list('ids or full URLs of posts', parseBlockedPost), ''),
  BLOCKED_IMAGES: v.optional(list('ids or full URLs of images', parseBlockedImage), ''),
  EMBED_PREVIEWS: v.optional(wholeNumber(0, 1), '1'),
  GITHUB_PERSONAL_ACCESS_TOKEN: v.optional(matching('a token, with no spaces', /^[!-~]+$/)),
  USER_AGENT: v.optional(matching('one line of ASCII', /^[ -~]+$/), DEFAULT_USER_AGENT),
  HTTP_PROXY: v.optional(proxy),
  HTTPS_PROXY: v.optional(proxy),
  ALL_PROXY: v.optional(proxy),
  NO_PROXY: v.optional(v.string()),
  UPSTREAM_TIMEOUT_SECONDS: v.optional(number(0.1, 600), '8'),
  CACHE_MAX_MB: v.optional(number(0, 65536), '64'),
  CACHE_DIR: v.optional(v.string()),
  CACHE_DISK_MB: v.optional(number(0.1, 10_000_000), '1024'),
  CACHE_TTL_SECONDS: v.optional(number(0, YEAR_SECONDS), String(6 * 60 * 60)),
  CACHE_STALE_SECONDS: v.optional(number(0, 100 * YEAR_SECONDS)),
  RATE_LIMIT_PER_MINUTE: v.optional(wholeNumber(0, 1_000_000), '60'),
  MEDIUM_REQUESTS_PER_MINUTE: v.optional(wholeNumber(0, 1_000_000), '120'),
  TRUST_PROXY: v.optional(wholeNumber(0, 20), '0'),
  REDIS_URL: v.optional(redis),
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
/** Tests and benchmarks point all of these at stand-ins. */
export const SERVICE_SETTING_NAMES: string[] = SETTING_NAMES.filter((name) => /(?<!REDIS)_URL$/.test(name));

/** Scribe's names, and the lower-case ones that other tools read. */
const ALIASES: Environment = {
  PORT: 'SCRIBE_PORT',
  HOST: 'SCRIBE_HOST',
  HTTP_PROXY: 'http_proxy',
  HTTPS_PROXY: 'https_proxy',
  ALL_PROXY: 'all_proxy',
  NO_PROXY: 'no_proxy',
};

/** Earlier sources win, and an empty value counts as unset. */
export function parseConfig(...sources: Environment[]): Config {
  const given = new Map<unknown, { spelling: string; text: string }>();
  for (const source of sources) {
    for (const name of SETTING_NAMES) {
      for (const spelling of [name, ALIASES[name] ?? name]) {
        const text = unquote(source[spelling]?.trim() ?? '');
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

/** `docker run --env-file` and Compose's list syntax pass on the quotes that a shell would have removed. */
function unquote(text: string): string {
  return /^(?:"[^"]*"|'[^']*'|“[^”]*”|‘[^’]*’)$/.test(text) ? text.slice(1, -1).trim() : text;
}

/** Aliases count too. */
export function isSetting(name: string): boolean {
  return SETTING_NAMES.includes(name) || Object.values(ALIASES).includes(name);
}

/** The settings in force as `NAME=value` lines, with secrets hidden. */
export function describeSettings(config: Config): string[] {
  return Object.entries(config).flatMap(([name, value]) => {
    const shown = String(value ?? '').replace(/(?<=:\/\/)[^/?]*(?=@)|(?<=:\/\/.*\?).+/gs, '(hidden)');
    return shown ? `${name}=${name.endsWith('_TOKEN') ? '(hidden)' : shown.replace(/\p{Cc}/gu, ' ')}` : [];
  });
}
