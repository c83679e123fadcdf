import { createServer as createHttpServer } from 'node:http';
import { connect, createServer } from 'node:net';
import { describe, expect, it, onTestFinished } from 'vitest';
import { SERVER_TIMEOUTS } from '../../src/web/server.ts';
import { fakeClock, freePort, get, start } from '../support/instance.ts';
import { ID } from '../support/posts.ts';
import { temporaryFolder } from '../support/programs.ts';
import { listen, page, startStandIn } from '../support/stand-in.ts';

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
      expect((await instance.get(path)).status).toBe(200);
      expect(ports.splice(0).length).toEqual(tunnels);
    }
  });

  it.each([
    ['http', 'me%40home:p%3Ass', `Basic ${btoa('me@home:p:ss')}`],
    ['http', 'key', `Basic ${btoa('key:')}`],
    ['socks5', 'me%40home:p%3Ass', '\x07me@home\x04p:ss'],
  ])('ALL_PROXY as %s carries HTTPS too, and gets the login %s decoded', async (scheme, login, expected) => {
    let heard = '';
    const proxy = createServer((socket) =>
      socket.on('data', (bytes) => {
        heard += bytes;
        if (bytes[0] === 5) socket.write(Buffer.from([5, 2]));
        else socket.destroy();
      }),
    );
    const ALL_PROXY = `${scheme}://${login}@127.0.0.1:${await listen(proxy)}`;
    const instance = await start({ ALL_PROXY, MEDIUM_URL: 'https://127.0.0.1:1', UPSTREAM_TIMEOUT_SECONDS: '0.5' });
    await instance.get(`/${ID}`);
    expect(heard).toContain(expected);
  });

  it('a proxy that never responds is a time-out', async () => {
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
      `offprint_cache_bytes ${instance.runtime.caches.memory.bytes}`,
    ]),
  );
  expect(text).not.toMatch(new RegExp(`${id}|secret`));
});

it('a gauge says how long each circuit breaker stays open', async () => {
  const port = await freePort();
  const instance = await start({ METRICS_PORT: String(port) });
  fakeClock();
  instance.medium.override.api = () => page(429, '', { 'retry-after': '90' });
  await instance.get(`/${ID}`);
  expect((await get(`http://127.0.0.1:${port}`, '/metrics')).text.split('\n')).toEqual(
    expect.arrayContaining([
      'offprint_pause_seconds{service="medium"} 90',
      'offprint_pause_seconds{service="feeds"} 0',
    ]),
  );
});

it("a blocked post is withheld in every form, cached copies too, under the operator's note", async () => {
  const [medium, CACHE_DIR] = [await startStandIn(), temporaryFolder()];
  const id = medium.add();
  const before = await start({ CACHE_DIR }, medium);
  await before.get(`/${id}`);
  await before.runtime.close();

  const OPERATOR_NOTE = 'Write to <me@example.org>';
  const { get } = await start(
    { CACHE_DIR, OPERATOR_NOTE, BLOCKED_POSTS: `${ID}, medium.com/@a/b-${id.toUpperCase()}` },
    medium,
  );
  for (const path of [id, `@a/c-${id}?sk=1`, `${id}?format=epub`, `${id}?embeds=1`, ID, `p/${ID.slice(1)}`])
    expect(await get(`/${path}`)).toMatchObject({ status: 451, text: expect.stringContaining('the operator’s doing') });
  for (const path of ['/', '/faq', `/${id}`]) expect((await get(path)).find('bdi')[0].text).toBe(OPERATOR_NOTE);
  expect(medium.seen('api')).toHaveLength(1);
});

it('a client that never finishes its request is disconnected', async () => {
  const { headersTimeout } = SERVER_TIMEOUTS;
  onTestFinished(() => Object.assign(SERVER_TIMEOUTS, { headersTimeout }));
  SERVER_TIMEOUTS.headersTimeout /= 100;
  const { origin } = await start();
  const socket = connect(new URL(origin).port, '127.0.0.1');
  socket.write('GET / HTTP/1.1\r\n');
  expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 408/);
});
