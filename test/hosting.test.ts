import { readFileSync } from 'node:fs';
import { createServer as createHttpServer } from 'node:http';
import { connect, createServer } from 'node:net';
import { describe, expect, it } from 'vitest';
import { configFrom, SETTING_NAMES } from '../src/config.ts';
import { freePort, get, start } from './support/instance.ts';
import { listen } from './support/stand-in.ts';

describe('settings', () => {
  it.each([
    [
      { SCRIBE_PORT: '5000', SCRIBE_HOST: '0.0.0.0', PORT: '', LUCKY_ENV: 'production' },
      { PORT: 5000, HOST: '0.0.0.0' },
    ],
    [{ PORT: ' 81 ', SCRIBE_PORT: '5000' }, { PORT: 81 }],
    [{ APP_DOMAIN: 'Read.example/sub/' }, { APP_DOMAIN: 'https://read.example/sub' }],
    [{ APP_DOMAIN: 'abcdef.onion' }, { APP_DOMAIN: 'http://abcdef.onion' }],
    [{ https_proxy: 'socks5h://127.0.0.1:9050' }, { HTTPS_PROXY: 'socks5://127.0.0.1:9050' }],
    [
      { RATE_LIMIT_PER_MINUTE: '0', LOG_LEVEL: 'WARN' },
      { RATE_LIMIT_PER_MINUTE: 0, LOG_LEVEL: 'warn' },
    ],
  ])('%j', (env, expected) => expect(configFrom(env)).toMatchObject(expected));

  it.each([
    ['PORT', '70000'],
    ['SCRIBE_PORT', '0x50'],
    ['CACHE_MAX_MB', '64MB'],
    ['TRUST_PROXY', 'true'],
    ['UPSTREAM_TIMEOUT_SECONDS', '0'],
    ['MEDIUM_URL', 'https://medium.com/path'],
    ['APP_DOMAIN', 'ftp://a.example'],
    ['REDIS_URL', 'user:secret@host'],
    ['USER_AGENT', 'a\nb'],
  ])('a bad %s is named, and its value is not', (name, value) => {
    expect(() => configFrom({ [name]: value })).toThrow(new RegExp(`^${name} must be (?!.*secret).*$`));
  });

  it.each(['.env.example', 'docs/settings.md'])('%s has them all', (path) => {
    const text = readFileSync(path, 'utf8');
    expect(SETTING_NAMES.filter((name) => !new RegExp(`\\b${name}\\b`).test(text))).toEqual([]);
  });
});

describe('the outbound proxy', () => {
  const tunnel = (socket, port, ports) => {
    ports.push(port);
    socket
      .on('error', () => {})
      .pipe(connect(port, '127.0.0.1').on('error', () => {}))
      .pipe(socket);
  };
  const PROXIES = {
    http: (ports) =>
      createHttpServer().on('connect', ({ url }, socket) => {
        socket.write('HTTP/1.1 200 OK\r\n\r\n');
        tunnel(socket, Number(url.split(':')[1]), ports);
      }),
    socks5: (ports) =>
      createServer((socket) =>
        socket.once('data', () => {
          socket.write(Buffer.from([5, 0]));
          socket.once('data', (request) => {
            socket.write(Buffer.from([5, 0, 0, 1, 0, 0, 0, 0, 0, 0]));
            tunnel(socket, request.readUInt16BE(request.length - 2), ports);
          });
        }),
      ),
  };

  it.each(Object.keys(PROXIES))('%s carries posts and images, unless NO_PROXY says not', async (scheme) => {
    const ports = [];
    const HTTP_PROXY = `${scheme}://127.0.0.1:${await listen(PROXIES[scheme](ports))}`;
    for (const [path, NO_PROXY, tunnels] of [
      ['/abcdef000001', '', 1],
      ['/_/image/400/a', '', 1],
      ['/abcdef000001', '127.0.0.1', 0],
    ]) {
      const instance = await start({ HTTP_PROXY, NO_PROXY });
      instance.medium.add();
      expect([(await instance.get(path)).status, ports.splice(0).length]).toEqual([200, tunnels]);
    }
  });

  it('a proxy that never answers is a time-out', async () => {
    const HTTP_PROXY = `http://127.0.0.1:${await listen(createServer())}`;
    const instance = await start({ HTTP_PROXY, UPSTREAM_TIMEOUT_SECONDS: '0.2' });
    for (const path of ['/0123456789ab', '/_/image/400/a']) expect((await instance.get(path)).status).toBe(504);
  });
});

it('metrics count routes, caches and upstream outcomes, and name no post', async () => {
  const port = await freePort();
  const instance = await start({ METRICS_PORT: String(port) });
  const id = instance.medium.add();
  for (const path of [`/${id}`, `/${id}`, '/faq', '/_/image/400/secret', '/metrics']) await instance.get(path);
  const { text } = await get(`http://127.0.0.1:${port}`, '/metrics');
  expect(text.split('\n')).toEqual(
    expect.arrayContaining([
      'offprint_requests_total{route="article",status="200"} 2',
      'offprint_requests_total{route="article",status="422"} 1',
      'offprint_requests_total{route="/_/image/:width/:id",status="200"} 1',
      'offprint_request_duration_seconds_count{route="/faq"} 1',
      'offprint_cache_lookups_total{cache="page",result="hit"} 1',
      'offprint_upstream_requests_total{service="medium",outcome="ok"} 1',
      `offprint_cache_bytes ${instance.services.memory.bytes}`,
    ]),
  );
  expect(text).not.toMatch(new RegExp(`${id}|secret`));
});

it('a client that never finishes its request is hung up on', async () => {
  const { origin } = await start();
  const socket = connect(new URL(origin).port, '127.0.0.1');
  socket.write('GET / HTTP/1.1\r\n');
  expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 408/);
});
