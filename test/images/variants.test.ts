// One image in several widths and formats.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { fakeClock, start } from '../support/instance.ts';
import { picture } from '../support/posts.ts';
import { temporaryFolder } from '../support/programs.ts';
import { challenge, page } from '../support/stand-in.ts';

const original = (width) => `/_/image/${width}/1*a.png`;
const webp = (width) => `/_/webp/${width}/1*a.png`;
const DAYS = 86_400;

/** The host labels each image with its path, so that a test can tell which one was served. */
async function startWithCached(paths, env) {
  const instance = await start(env);
  instance.medium.override.image = ({ path }) =>
    new Response(Buffer.from(`${path.includes('webp') ? 'RIFF....WEBP' : '\x89PNG........'}${path}`, 'latin1'));
  for (const path of paths) await instance.get(path);
  return instance;
}

it('a GIF has no WebP', async () => {
  const { medium, get } = await start();
  expect((await get('/_/webp/700/1*a.gif')).status).toBe(404);
  expect(medium.requests).toEqual([]);
});

describe('while the image host refuses', () => {
  it.each([
    ['a wider one before a narrower', [original(700), original(2000)], original(1000), '2000/1*a'],
    ['the widest of the narrower ones', [original(400), original(700)], original(1000), '700/1*a'],
    ['the same format first', [original(400), webp(1000)], original(1000), '400/1*a'],
    ['another format last', [webp(700)], original(700), '700/format:webp'],
    ['the original for a WebP', [original(700)], webp(1000), '700/1*a'],
  ])('the substitute is %s', async (_, cached, wanted, served) => {
    const { medium, get } = await startWithCached(cached);
    medium.override.image = challenge;
    expect(await get(wanted)).toMatchObject({
      text: expect.stringContaining(served),
      headers: { 'cache-control': 'public, max-age=300' },
    });
  });

  it.each([
    [[webp(1400), original(400)], 'book/image-1.png'],
    [[webp(1400)], 'book/image-1.webp'],
  ])('with %j cached, an EPUB holds %s', async (cached, name) => {
    const { medium, get } = await startWithCached(cached);
    medium.override.image = challenge;
    expect(unzipSync((await get(`/${medium.add([picture('1*a.png')])}?format=epub`)).body)).toHaveProperty([name]);
  });

  it('an image of months ago is still served', async () => {
    const advance = fakeClock();
    const { medium, get } = await startWithCached([original(700)]);
    medium.override.image = challenge;
    advance(200 * DAYS);
    expect((await get(original(700))).status).toBe(200);
  });
});

it.each([400, 403, 404, 500])(
  'WebPs that get a %i open no breaker, and each original is fetched once',
  async (status) => {
    const advance = fakeClock();
    const { medium, get } = await start();
    medium.override.image = ({ path }) => (path.includes('webp') ? page(status, '') : undefined);
    for (const seconds of [0, 59, 3600]) {
      advance(seconds);
      const responses = await Promise.all([...'abcdefghijkl'].map((id) => get(`/_/webp/700/${id}`)));
      expect(responses.map(({ headers }) => headers['content-type'])).toEqual(Array(12).fill('image/png'));
    }
    expect(medium.requests.filter(({ path }) => path.includes('webp'))).toHaveLength(24);
    expect(medium.requests.filter(({ path }) => !path.includes('webp'))).toHaveLength(12);
  },
);

it('an image is revalidated after 30 days, and not before', async () => {
  const advance = fakeClock();
  const { medium, get } = await startWithCached([original(700)]);
  medium.override.image = () => page(410, '');
  advance(29 * DAYS);
  await get(original(700));
  expect(medium.requests).toHaveLength(1);
  advance(2 * DAYS);
  await expect.poll(async () => (await get(original(700))).status, { timeout: 20_000 }).toBe(404);
});

it('one image that gets a bare 403 does not stop the others', async () => {
  const { medium, get } = await start();
  medium.override.image = ({ id }) => (id === '1*a.png' ? new Response('', { status: 403 }) : undefined);
  for (const width of [400, 700, 1000, 1400, 2000]) await Promise.all([get(original(width)), get(webp(width))]);
  expect((await get('/_/image/700/other')).status).toBe(200);
});

it('the instance requests twenty new images for each post of its limit', async () => {
  const { medium, get } = await start({ MEDIUM_REQUESTS_PER_MINUTE: '1', TRUST_PROXY: '1' });
  for (let n = 0; n < 25; n += 1) await get(`/_/image/700/${n}`, { 'x-forwarded-for': `192.0.2.${n}` });
  expect(medium.requests).toHaveLength(20);
});

it('Giphy is asked for the original if it has no small rendition', async () => {
  const { medium, get } = await start();
  medium.override.preview = ({ path }) => (path.includes('downsized') ? page(404, '') : undefined);
  expect((await get('/_/image/700/giphy:Ab12Cd34')).status).toBe(200);
});

describe('BLOCKED_IMAGES', () => {
  it.each([
    '1*a.png',
    'https://miro.medium.com/v2/resize:fit:1400/format:webp/1*a.png',
    'https://read.example/sub/_/webp/700/1%2Aa.png?x',
  ])('takes %s, and blocks every variant', async (BLOCKED_IMAGES) => {
    const { get } = await start({ BLOCKED_IMAGES });
    for (const path of [original(400), webp(2000), '/@miro/max/700/1*a.png'])
      expect((await get(path)).status).toBe(451);
  });

  it('removes the files', async () => {
    const CACHE_DIR = temporaryFolder();
    const { medium, runtime } = await startWithCached([original(700), webp(1400), '/_/image/700/other'], {
      CACHE_DIR,
    });
    await runtime.close();
    await start({ CACHE_DIR, BLOCKED_IMAGES: '1*a.png' }, medium);
    await expect.poll(() => readdirSync(join(CACHE_DIR, 'v1/image')), { timeout: 20_000 }).toHaveLength(1);
  });

  it('leaves neither the image nor a link to it in an export', async () => {
    const { medium, get } = await start({ BLOCKED_IMAGES: '1*a.png' });
    const id = medium.add([picture('1*a.png', { text: 'A caption' })]);
    const chapter = strFromU8(unzipSync((await get(`/${id}?format=epub`)).body)['book/article.xhtml']);
    for (const text of [chapter, (await get(`/${id}?format=md`)).text]) {
      expect(text).toMatch(/withholds an image.*A caption/s);
      expect(text).not.toMatch(/miro|<img/);
    }
  });
});
