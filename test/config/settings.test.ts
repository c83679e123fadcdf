import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { envFileWarnings } from '../../src/config/env-file.ts';
import { describeSettings, parseConfig, SETTING_NAMES } from '../../src/config/settings.ts';

it.each([
  [
    { SCRIBE_PORT: '5000', SCRIBE_HOST: '0.0.0.0', PORT: '', LUCKY_ENV: 'production' },
    { PORT: 5000, HOST: '0.0.0.0' },
  ],
  [
    { HOST: '[::1]', all_proxy: 'socks://u:5%@p:1080/' },
    { HOST: '::1', ALL_PROXY: 'socks5://u:5%25@p:1080/' },
  ],
  [{ REDIS_URL: 'unix:/run/redis.sock' }, { REDIS_URL: 'unix:///run/redis.sock' }],
  [{ PORT: ' 81 ', SCRIBE_PORT: '5000' }, { PORT: 81 }],
  [{ APP_DOMAIN: 'Read.example/sub/' }, { APP_DOMAIN: 'https://read.example/sub' }],
  [
    { APP_DOMAIN: '"read.example"', CACHE_DIR: "'/a b'" },
    { APP_DOMAIN: 'https://read.example', CACHE_DIR: '/a b' },
  ],
  [
    { OPERATOR_NOTE: '"Hi" and "bye"', PORT: '""' },
    { OPERATOR_NOTE: '"Hi" and "bye"', PORT: 8080 },
  ],
  [{ APP_DOMAIN: 'abcdef.onion' }, { APP_DOMAIN: 'http://abcdef.onion' }],
  [{ https_proxy: 'socks5h://127.0.0.1:9050' }, { HTTPS_PROXY: 'socks5://127.0.0.1:9050' }],
  [
    { RATE_LIMIT_PER_MINUTE: '0', LOG_LEVEL: 'WARN' },
    { RATE_LIMIT_PER_MINUTE: 0, LOG_LEVEL: 'warn' },
  ],
])('%j', (env, expected) => expect(parseConfig(env)).toMatchObject(expected));

it.each([
  ['PORT', '70000'],
  ['SCRIBE_PORT', '0x50'],
  ['CACHE_MAX_MB', '64MB'],
  ['TRUST_PROXY', 'true'],
  ['UPSTREAM_TIMEOUT_SECONDS', '0'],
  ['MEDIUM_URL', 'https://medium.com/path'],
  ['APP_DOMAIN', '"read.example'],
  ['APP_DOMAIN', 'ftp://a.example'],
  ['REDIS_URL', 'user:secret@host'],
  ['REDIS_URL', 'redis://:secret%ff@host'],
  ['REDIS_URL', 'redis://host/first'],
  ['HTTPS_PROXY', 'http://user:1/secret@proxy'],
  ['ALL_PROXY', 'socks4://proxy'],
  ['ALL_PROXY', 'socks5://[::1]:9050'],
  ['BLOCKED_POSTS', 'https://link.medium.com/AbCdEfGh123'],
  ['BLOCKED_IMAGES', 'https://medium.com/@a/a-post-0123456789ab'],
  ['LISTEN_SOCKET', '/a'.repeat(60)],
  ['USER_AGENT', 'a\nb'],
])('a bad %s is named, and its value is not', (name, value) => {
  expect(() => parseConfig({ [name]: value })).toThrow(new RegExp(`^${name} must be (?!.*secret).*$`));
});

it.each(['.env.example', 'docs/settings.md'])('%s has them all', (path) => {
  const text = readFileSync(path, 'utf8');
  expect(SETTING_NAMES.filter((name) => !new RegExp(`\\b${name}\\b`).test(text))).toEqual([]);
});

it.each([
  ['port=81', 'port is not a setting, and is ignored. Did you mean PORT?'],
  ['TRUSTED_PROXY=1', 'Did you mean TRUST_PROXY?'],
  ['HTTPS-PROXY=http://secret', 'Did you mean HTTPS_PROXY?'],
  ['export GITHUB_TOKEN=secret', 'Did you mean GITHUB_PERSONAL_ACCESS_TOKEN?'],
  ['HTTPS_PROXY http://secret', 'this is not NAME=value, so HTTPS_PROXY is ignored'],
  ['secret', 'this is not NAME=value'],
  ['REDIS_URL=redis://:secret#1@host', 'REDIS_URL ends at its "#"'],
  ['OPERATOR_NOTE=Join #secret', 'OPERATOR_NOTE ends at its "#"'],
])('warns of %j in .env', (line, words) => {
  expect(envFileWarnings(`# A note\n${line}\n`)).toEqual([expect.stringContaining(words)]);
  expect(envFileWarnings(`\n${line}`)[0]).toMatch(/^line 2: (?!.*secret)/);
});

it("has no warning for comments, quoted values, Scribe's names or the example", () => {
  const example = readFileSync('.env.example', 'utf8').replace(/^#(?=[A-Z_]+=)/gm, '');
  const lines = [
    'PORT=81 # why',
    'OPERATOR_NOTE="Join #us,\nor not"',
    'https_proxy=x',
    'LUCKY_ENV=x',
    'GITHUB_USERNAME=x',
  ];
  expect(envFileWarnings(example + lines.join('\n'))).toEqual([]);
});

it('lists what is in force, without secrets', () => {
  const entries = describeSettings(
    parseConfig({
      GITHUB_PERSONAL_ACCESS_TOKEN: 'secret',
      HTTPS_PROXY: 'http://secret:a@secret@proxy:3128',
      REDIS_URL: 'redis://cache?password=a@secret',
    }),
  );
  expect(entries).toEqual(expect.arrayContaining(['PORT=8080', 'HTTPS_PROXY=http://(hidden)@proxy:3128']));
  expect(entries.join()).not.toMatch(/secret|CACHE_DIR/);
});
