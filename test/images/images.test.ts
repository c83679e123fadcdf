import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { gzipSync } from 'node:zlib';
import { HttpResponse } from 'msw';
import { expect, it } from 'vitest';
import { detectImageType } from '../../src/util/image-type.ts';

import { fakeClock, gate, start, until } from '../support/instance.ts';
import { picture } from '../support/posts.ts';
import { challenge, listen, PNG, page } from '../support/stand-in.ts';

const PATH = '/_/image/700/1*a.png';
const MB = 1024 * 1024;
const sending = (body, headers) => () =>
  new HttpResponse(body, { headers: { 'content-type': 'image/png', ...headers } });
const opened = () => new ReadableStream({ start: (controller) => controller.enqueue(PNG) });

it.each([PATH, '/@miro/v2/resize:fit:640/1*a.png'])('%s is served with a max-age of a year', async (path) => {
  const { medium, get } = await start();
  for (const _ of ['new', 'cached']) {
    const { body, headers } = await get(path);
    expect(body.equals(PNG)).toBe(true);
    expect(headers['cache-control']).toBe('public, max-age=31536000, immutable');
  }
  expect((await get(path, {}, 'HEAD')).headers['content-type']).toBe('image/png');
  expect(medium.requests.map(({ path }) => path)).toEqual(['/v2/resize:fit:700/1*a.png']);
});

it.each(['701/1*a.png', '700/..%2Fx', '700/a%3Fb', '700/a..b'])('%s is not asked for', async (path) => {
  const { medium, get } = await start();
  expect((await get(`/_/image/${path}`)).status).toBe(404);
  expect(medium.requests).toEqual([]);
});

it.each([
  ['a page', () => page(200, '<script>alert(1)</script>')],
  ['SVG that calls itself a PNG', sending('<svg xmlns="http://www.w3.org/2000/svg"/>')],
  ['nothing', sending('')],
  ['a redirect to another origin', () => page(302, '', { location: 'http://127.0.0.1:1/a.png' })],
  ['a coding that we did not ask for', sending(PNG, { 'content-encoding': 'br' })],
  ['half a gzip', sending(gzipSync(PNG).subarray(0, -20), { 'content-encoding': 'gzip' })],
])('%s is neither served nor cached', async (_, response) => {
  const advance = fakeClock();
  const { medium, get } = await start();
  medium.override.image = response;
  expect(await get(PATH)).toMatchObject({ status: 502, headers: { 'cache-control': 'no-store, no-transform' } });
  medium.override.image = sending(gzipSync(PNG), { 'content-encoding': 'gzip', 'content-type': 'text/plain' });
  advance(5);
  const { body, headers } = await get(PATH);
  expect(body.equals(PNG)).toBe(true);
  expect(headers['content-type']).toBe('image/png');
});

it('half an image is neither served nor cached', async () => {
  const host = createServer((_, response) => response.write(PNG, () => response.destroy()));
  const { get, runtime } = await start({ MEDIUM_IMAGE_URL: `http://127.0.0.1:${await listen(host)}` });
  expect((await get(PATH)).status).toBe(502);
  expect(runtime.caches.memory.bytes).toBe(0);
});

it.each([
  ['jpeg', '\xff\xd8\xff\xe0'],
  ['gif', 'GIF89a'],
  ['webp', 'RIFF\n\0\0\0WEBP'],
  ['avif', '\0\0\0\x1cftypavif'],
  ['tiff', 'MM\0*'],
  [undefined, 'BMW is a make of car'],
])('%s is known by its bytes', (type, signature) =>
  expect(detectImageType(Buffer.from(signature, 'latin1'))).toBe(type),
);

it('readers and exports share one request, and the first one’s leaving fails nobody', async () => {
  const { medium, get, origin } = await start();
  const [path, held] = ['/_/image/1400/1*a.png', gate()];
  medium.override.image = held.wait;
  const first = request(origin + path).end();
  await until(() => medium.requests.length > 0);
  const others = [get(path), get(path), get(`/${medium.add([picture('1*a.png')])}?format=epub`)];
  await once(first.destroy(), 'error');
  held.open();
  expect((await Promise.all(others)).map(({ body }) => body.includes(PNG))).toEqual([true, true, true]);
  expect(medium.seen('image')).toHaveLength(1);
});

it('a missing image is remembered briefly, and one that is in use stays cached', async () => {
  const advance = fakeClock();
  const { medium, get } = await start();
  medium.override.image = () => page(404, '');
  await get(PATH);
  medium.override = {};
  expect((await get(PATH)).status).toBe(404);
  for (const seconds of [601, 6 * 86_400, 6 * 86_400]) {
    advance(seconds);
    expect((await get(PATH)).status).toBe(200);
  }
  expect(medium.requests).toHaveLength(2);
});

it('a host that refuses is left alone, and cached images still show', async () => {
  const { medium, get } = await start();
  await get(PATH);
  medium.override.image = challenge;
  const statuses = [];
  for (const path of ['/_/image/700/b', '/_/image/700/c', PATH]) statuses.push((await get(path)).status);
  expect(statuses).toEqual([503, 503, 200]);
  expect(medium.requests).toHaveLength(2);
});

it('images evict no post, and a client may cause twenty for each post', async () => {
  const { medium, get } = await start({ CACHE_MAX_MB: '0.05', RATE_LIMIT_PER_MINUTE: '1' });
  const id = medium.add();
  await get(`/${id}`);
  const statuses = [];
  for (let n = 0; n < 21; n += 1) statuses.push((await get(`/_/image/700/${n}`)).status);
  expect(statuses).toEqual([...Array(20).fill(200), 429]);
  expect((await get(`/${id}`)).status).toBe(200);
  expect((await get('/_/image/700/19')).status).toBe(200);
});

it('an image that is too large to cache is served, with one request for each reader', async () => {
  const { medium, get, runtime } = await start();
  const large = Buffer.concat([PNG], 2 * MB + 1);
  medium.override.image = sending(large);
  for (const count of [1, 2]) {
    expect((await get(PATH)).body.equals(large)).toBe(true);
    expect(medium.requests.length).toEqual(count);
  }
  expect(runtime.caches.memory.bytes).toBeLessThan(MB);
});

it.each([
  ['declares a size over the limit', '600', sending(opened(), { 'content-length': String(31 * MB) }), 502],
  ['stalls', '0.5', sending(opened()), 504],
])(
  'an image that %s is given up at once',
  { timeout: 30_000 },
  async (_, UPSTREAM_TIMEOUT_SECONDS, response, status) => {
    const { medium, get } = await start({ UPSTREAM_TIMEOUT_SECONDS });
    medium.override.image = response;
    expect((await get(PATH)).status).toBe(status);
  },
);
