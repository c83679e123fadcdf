import { once } from 'node:events';
import { request } from 'node:http';
import { describe, expect, it } from 'vitest';

import { clientNetwork } from '../../src/web/limits/client.ts';
import { fakeClock, gate, start, until } from '../support/instance.ts';
import { framed, ID, wirePost } from '../support/posts.ts';
import { challenge } from '../support/stand-in.ts';

it('readers of one post share one query, and one leaving fails nobody', async () => {
  const { medium, get, origin } = await start();
  const [id, held] = [medium.add(), gate()];
  medium.override.api = held.wait;
  const first = request(`${origin}/${id}`).end();
  await until(() => medium.requests.length > 0);
  const others = Array.from({ length: 20 }, (_, n) => get(`/words-${n}-${id}`));
  await once(first.destroy(), 'error');
  held.open();
  expect((await Promise.all(others)).map(({ status }) => status)).toEqual(Array(20).fill(200));
  expect(medium.requests).toHaveLength(1);
});

it('a page is served as accepted, and revalidated by its ETag', async () => {
  const { medium, get } = await start();
  const path = `/${medium.add(['Long, with ünicode. '.repeat(20_000)])}`;
  const plain = await get(path);
  for (const [accepted, used] of [
    ['gzip, br', 'br'],
    ['br;q=0.0, gzip;q=0.5', 'gzip'],
    ['zstd', undefined],
  ]) {
    const { headers, text } = await get(path, { 'accept-encoding': accepted });
    expect(headers['content-encoding']).toEqual(used);
    expect(text === plain.text).toBe(true);
  }
  expect(plain.headers).toMatchObject({
    vary: 'Accept-Encoding',
    'cache-control': 'public, max-age=600, no-transform',
  });
  expect((await get(path, { 'if-none-match': `"other", ${plain.headers.etag}` })).status).toBe(304);
  expect((await get(path, { 'if-none-match': '"other"' })).status).toBe(200);
});

it('a stale copy is served while it is revalidated, and a deleted post then goes', async () => {
  const advance = fakeClock();
  const { medium, get } = await start();
  const id = medium.add(['First.']);
  const read = () => get(`/${id}`);
  await read();
  medium.posts.set(id, wirePost(['Second.']));
  advance(6 * 3600 - 1);
  expect((await read()).byId('n0').text).toBe('First.');
  expect(medium.requests).toHaveLength(1);

  advance(2);
  const stale = await read();
  expect(stale.byId('n0').text).toBe('First.');
  expect(stale.notes()).toBe('');
  await until(async () => (await read()).text.includes('Second.'));

  medium.posts.set(id, { __typename: 'RemovedByUser' });
  advance(6 * 3600 + 1);
  await until(async () => (await read()).status === 410);
  expect((await get(`/${id}?embeds=1`)).status).toBe(410);
  expect(medium.requests).toHaveLength(3);
});

it('a missing post is remembered for ten minutes', async () => {
  const advance = fakeClock();
  const { medium, get } = await start();
  await get(`/${ID}`);
  medium.posts.set(ID, wirePost());
  expect((await get(`/${ID}`)).status).toBe(404);
  advance(601);
  expect((await get(`/${ID}`)).status).toBe(200);
});

it('a post that is read often stays in memory, with its gist', async () => {
  const advance = fakeClock();
  const { medium, get } = await start({ CACHE_MAX_MB: '0.25' });
  medium.gists.set('1', { a: 'In a gist' });
  const popular = medium.add([framed('https://gist.github.com/1')]);
  for (let n = 0; n < 12; n += 1) {
    for (const id of [popular, medium.add(['x'.repeat(20_000)])]) await get(`/${id}`, { 'accept-encoding': 'br' });
    advance(30);
  }
  medium.override = { api: challenge, gist: challenge };
  advance(7 * 3600);
  expect((await get(`/${popular}`)).text).toContain('In a gist');
});

it('with CACHE_TTL_SECONDS=0 every read revalidates', async () => {
  const { medium, get } = await start({ CACHE_TTL_SECONDS: '0' });
  const id = medium.add(['First.']);
  await get(`/${id}`);
  medium.posts.set(id, wirePost(['Second.']));
  await get(`/${id}`);
  await expect.poll(() => medium.requests, { timeout: 20_000 }).toHaveLength(2);
});

describe('limits', () => {
  it("a client's uncached posts and exports count, and cached posts are free", async () => {
    const advance = fakeClock();
    const { medium, get } = await start({ RATE_LIMIT_PER_MINUTE: '2', TRUST_PROXY: '1' });
    const [known, fresh] = [medium.add(), medium.add()];
    const from = async (ip, path) => (await get(`/${path}`, { 'x-forwarded-for': ip })).status;
    expect(await from('2001:db8::1', known)).toBe(200);
    expect(await from('2001:db8::2', `${known}?format=md`)).toBe(200);
    expect(await from('2001:db8::3', fresh)).toBe(429);
    expect(await from('2001:db8::3', known)).toBe(200);
    expect(await from('2001:db8:0:1::1', medium.add())).toBe(200);
    advance(61);
    expect(await from('2001:db8::3', fresh)).toBe(200);
  });

  it('the instance keeps to its rate limit, and says when to retry', async () => {
    const advance = fakeClock();
    const { medium, get } = await start({ MEDIUM_REQUESTS_PER_MINUTE: '1' });
    await get(`/${medium.add()}`);
    advance(20);
    expect(await get(`/${medium.add()}`)).toMatchObject({ status: 503, headers: { 'retry-after': '40' } });
    expect(medium.requests).toHaveLength(1);
  });

  it.each([
    ['no proxy is trusted', '198.51.100.1', 0, '192.0.2.1'],
    ['one is', '198.51.100.1, 198.51.100.2', 1, '198.51.100.2'],
    ['two are', '198.51.100.1, 198.51.100.2:4711, 10.0.0.1', 2, '198.51.100.2'],
    ['the header is junk', 'unknown', 1, '192.0.2.1'],
    ['it is IPv6', '[2001:DB8::7]:443', 1, '8193:3512:0:0'],
  ])('the client, when %s', (_, forwarded, trusted, client) =>
    expect(clientNetwork('::ffff:192.0.2.1', forwarded, trusted)).toBe(client),
  );

  it('an untrusted X-Forwarded-For is warned of once', async () => {
    const advance = fakeClock();
    const { get, log } = await start();
    for (const _ of [1, 2]) await get('/', { 'x-forwarded-for': '203.0.113.1' }).then(() => advance(3600));
    expect(log().match(/TRUST_PROXY/g)).toHaveLength(1);
  });
});
