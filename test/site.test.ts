import { describe, expect, it } from 'vitest';
import { redirectorConfig } from '../src/address/redirector.ts';
import { VERSION } from '../src/base/package.ts';
import { start } from './support/instance.ts';
import { ID } from './support/posts.ts';

it.each([
  [{}, ''],
  [{ APP_DOMAIN: 'example.org/read/' }, '/read'],
])('with %j every link and file of the site answers, with no network', async (env, base) => {
  const { medium, get } = await start(env);
  for (const path of ['', '/faq', '/example']) {
    const answer = await get(base + path || '/');
    const addresses = answer.find('a', 'link', 'img', 'form').map(({ href, src, action }) => href ?? src ?? action);
    const local = addresses.filter((address) => address.startsWith('/'));
    expect(local.length).toBeGreaterThan(5);
    for (const address of local) {
      expect(address.startsWith(`${base}/`)).toBe(true);
      expect((await get(address.replace(/#.*/, ''))).status, address).toBe(200);
    }
  }
  expect([(await get('/healthz')).status, medium.requests]).toEqual([200, []]);
});

it("the home page names the instance and its version, and one reader's Host is not kept", async () => {
  const { get } = await start();
  const theirs = await get('/', { host: 'one.example' });
  expect(theirs.text).toContain(`Offprint ${VERSION}`);
  expect(theirs.find('ins')[0].text).toBe('one.example');
  expect(theirs.headers['cache-control']).toMatch(/private/);
  expect((await get('/')).text).not.toContain('one.example');
});

it('the stylesheet and its fonts have hashed names, and are kept for good', async () => {
  const { get } = await start();
  const { href } = (await get('/')).find('link').find(({ rel }) => rel === 'stylesheet');
  const fonts = [...(await get(href)).text.matchAll(/url\("(.*?)"\)/g)].map(([, name]) => `/_/assets/${name}`);
  expect(fonts).toHaveLength(3);
  for (const path of [href, ...fonts]) {
    expect(path).toMatch(/\.[0-9a-f]{10}\./);
    expect((await get(path)).headers['cache-control']).toContain('immutable');
  }
});

describe("Redirector's rules", () => {
  const { redirects } = redirectorConfig('https://read.example');
  function redirected(address) {
    const rule = redirects.find(
      (each) =>
        new RegExp(each.includePattern, 'i').test(address) && !new RegExp(each.excludePattern, 'i').test(address),
    );
    return rule && address.replace(new RegExp(rule.includePattern, 'i'), rule.redirectUrl);
  }

  it.each([
    ['https://medium.com', '/'],
    [`http://www.medium.com/p/${ID}?sk=1`, `/p/${ID}?sk=1`],
    [`https://helper.medium.com/a-${ID}`, `/@helper/a-${ID}`],
    ['https://link.medium.com/aB3dE5gH7j', '/@link/aB3dE5gH7j'],
    ...redirects.map(({ exampleUrl, exampleResult }) => [exampleUrl, new URL(exampleResult).pathname]),
  ])('take %s', (address, path) => expect(redirected(address)).toBe(`https://read.example${path}`));

  it.each([
    'https://notmedium.com/',
    'https://medium.com.example.org/',
    'https://medium.com@example.org/',
    'https://example.org/?u=https://medium.com/',
    'https://miro.medium.com/1*a.png',
    'https://help.medium.com',
    'https://medium.com/_/graphql',
    'https://itnext.io/a?b=c&redirect=no#d',
  ])('spare %s', (address) => expect(redirected(address)).toBeUndefined());

  it('repeat no group, so they cannot backtrack badly', () => {
    for (const rule of redirects) expect(rule.includePattern + rule.excludePattern).not.toMatch(/\)[*+{]/);
  });
});
