import { expect, it } from 'vitest';
import { VERSION } from '../../src/util/package.ts';
import { start } from '../support/instance.ts';

it.each([
  [{}, ''],
  [{ APP_DOMAIN: 'example.org/read/' }, '/read'],
])('with %j every link and file of the site is served, with no network', async (env, base) => {
  const { medium, get } = await start(env);
  for (const path of ['', '/faq', '/example']) {
    const response = await get(base + path || '/');
    const urls = response.find('a', 'link', 'img', 'form').map(({ href, src, action }) => href ?? src ?? action);
    const local = urls.filter((url) => url.startsWith('/'));
    expect(local.length).toBeGreaterThan(5);
    for (const url of local) {
      expect(url.startsWith(`${base}/`)).toBe(true);
      expect((await get(url.replace(/#.*/, ''))).status, url).toBe(200);
    }
  }
  expect((await get('/healthz')).status).toBe(200);
  expect(medium.requests).toEqual([]);
});

it("the home page names the instance and its version, and one reader's Host is not cached", async () => {
  const { get } = await start();
  const theirs = await get('/', { host: 'one.example' });
  expect(theirs.text).toContain(`Offprint ${VERSION}`);
  expect(theirs.find('code')[0].text).toMatch(/^one\.example\/author\.medium\.com\//);
  expect(theirs.headers['cache-control']).toMatch(/private/);
  expect((await get('/')).text).not.toContain('one.example');
});

it('the stylesheet and its fonts have hashed names, and are immutable', async () => {
  const { get } = await start();
  const { href } = (await get('/')).find('link').find(({ rel }) => rel === 'stylesheet');
  const fonts = [...(await get(href)).text.matchAll(/url\("(.*?)"\)/g)].map(([, name]) => `/_/assets/${name}`);
  expect(fonts.length).toBeGreaterThan(3);
  for (const path of [href, ...fonts]) {
    expect(path).toMatch(/\.[0-9a-f]{10}\./);
    expect((await get(path)).headers['cache-control']).toContain('immutable');
  }
});

it('a first visit to English text, with italics and bold, is under 100 kB', async () => {
  const { get } = await start();
  const sizeOf = async (path) => Number((await get(path, { 'accept-encoding': 'br' })).headers['content-length']);
  const sheet = (await get('/example')).find('link').find(({ rel }) => rel === 'stylesheet').href;
  const fonts = (await get(sheet)).text.match(/et-book-[a-z]+\.\w+\.woff2/g).map((name) => `/_/assets/${name}`);
  const sizes = await Promise.all(['/example', sheet, ...new Set(fonts)].map(sizeOf));
  expect(fonts.length).toBeGreaterThanOrEqual(3);
  expect(sizes.reduce((sum, size) => sum + size)).toBeLessThan(100_000);
});

it('under a sub-path, every rule of robots.txt stays within it', async () => {
  const { text } = await (await start({ APP_DOMAIN: 'example.org/read' })).get('/read/robots.txt');
  expect(new Set(text.match(/(?<=llow: )\/[^/]*\/?/g))).toEqual(new Set(['/read/']));
});

it.each(['/', '/example', '/tag/x'])('a CDN is told not to rewrite %s', async (path) => {
  expect((await (await start()).get(path)).headers['cache-control']).toContain('no-transform');
});

it('an idle connection stays open for longer than a proxy keeps it', async () => {
  const { headers } = await (await start()).get('/healthz', { connection: 'keep-alive' });
  const longestThatACdnKeeps = 15 * 60;
  expect(Number(headers['keep-alive'].replace('timeout=', ''))).toBeGreaterThan(longestThatACdnKeeps);
});
