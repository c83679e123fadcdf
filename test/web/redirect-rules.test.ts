import { writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { unzipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { REDIRECTS, redirectorConfig } from '../../src/web/redirect-rules.ts';
import { openChromiumWith } from '../support/browser.ts';
import { start, until } from '../support/instance.ts';
import { ID } from '../support/posts.ts';
import { temporaryFolder } from '../support/programs.ts';
import { listen } from '../support/stand-in.ts';

const hop = (url) => `m/global-identity-2?redirectUrl=${encodeURIComponent(url)}`;
const onMedium = (path) => [`https://medium.com/${path}`, `/${path}`];

const TAKEN = [
  ...['', `@me/edit-${ID}#ab12`, `plans-for-it-${ID}`, `me-too/new-story-${ID}`, `media-theory/settings-${ID}`].map(
    onMedium,
  ),
  onMedium(`plans/stats-${ID}`),
  onMedium(`p/${ID}?source=/me/edit`),
  onMedium(hop(`https://blog.example/a-${ID}?sk=1`)),
  [`http://www.medium.com/p/${ID}?sk=1`, `/p/${ID}?sk=1`],
  [`https://helper.medium.com/a-${ID}`, `/@helper/a-${ID}`],
  ['https://link.medium.com/aB3dE5gH7j', '/@link/aB3dE5gH7j'],
  [`https://www.itnext.io/a-${ID}`, `/itnext.io/a-${ID}`],
  [`https://bootcamp.uxdesign.cc/a-${ID}`, `/bootcamp.uxdesign.cc/a-${ID}`],
];
const SPARED = [
  ...REDIRECTS.filter(({ to }) => !to).map(({ example }) => example),
  ...['medium.com', 'ann.medium.com', 'itnext.io'].flatMap((host) =>
    ['m/callback/email?token=1', `m/signin?redirect=/p/${ID}`, 'me', 'new-story', `@a/b-${ID}/edit?a`].map(
      (path) => `https://${host}/${path}`,
    ),
  ),
  ...['m/signin', `p/${ID}/edit`, `m/callback/email?token=${ID}`, `a-${ID}?b&redirect=no`].map(
    (path) => `https://medium.com/${hop(`https://itnext.io/${path}`)}`,
  ),
  'https://itnext.io/a?b=c&redirect=no#d',
  'https://shop.itnext.io/',
  'https://notmedium.com/',
  'https://medium.com.example.org/',
  'https://example.org/?u=https://medium.com/',
];

describe("Redirector's rules", () => {
  const INSTANCE = 'http://abcdefgh.onion/read';
  const { redirects } = redirectorConfig(INSTANCE);
  function redirected(url) {
    const matches = (pattern) => new RegExp(pattern, 'i').test(url);
    const rule = redirects.find((each) => matches(each.includePattern) && !matches(each.excludePattern));
    return rule && url.replace(new RegExp(rule.includePattern, 'i'), rule.redirectUrl);
  }

  it.each(TAKEN)('take %s', (url, path) => expect(redirected(url)).toBe(INSTANCE + path));
  it.each([...SPARED, 'https://medium.com@example.org/'])('spare %s', (url) => expect(redirected(url)).toBeUndefined());
  it('fit their own examples, and repeat no group, so they cannot backtrack badly', () => {
    for (const rule of redirects) {
      expect(redirected(rule.exampleUrl)).toBe(rule.exampleResult);
      expect(rule.includePattern + rule.excludePattern).not.toMatch(/\)[*+{]/);
    }
  });
});

it('the extension does the same in Chromium, under a sub-path, also for a link on another site', async (context) => {
  const site = createServer((_, response) =>
    response.setHeader('content-type', 'text/html').end(`<a href="${TAKEN[1][0]}">Post</a>`),
  );
  const instance = `http://127.0.0.1:${await listen(site)}/read`;
  const { get } = await start({ APP_DOMAIN: instance });
  const files = unzipSync((await get('/read/_/extension.zip')).body);
  expect(Object.keys(files).sort()).toEqual(['icon.png', 'manifest.json', 'rules.json']);
  const extension = temporaryFolder();
  for (const [name, bytes] of Object.entries(files)) writeFileSync(join(extension, name), bytes);

  const page = await openChromiumWith(context, extension);
  const devTools = await page.context().newCDPSession(page);
  // Playwright's own `goto` is interrupted by the error page of the previous URL.
  async function arrivalFrom(url) {
    const { errorText } = await devTools.send('Page.navigate', { url });
    if (errorText) return errorText;
    await page.waitForSelector('a');
    const arrival = await page.evaluate(() => location.href);
    await page.goto('about:blank');
    return arrival;
  }
  await until(async () => (await arrivalFrom(TAKEN[0][0])).startsWith(instance));
  for (const [url, path] of TAKEN) expect(await arrivalFrom(url)).toBe(instance + path);
  await page.goto(instance);
  await page.click('a');
  await page.waitForURL(instance + TAKEN[1][1]);
  for (const url of SPARED) expect(await arrivalFrom(url), url).toBe('net::ERR_NAME_NOT_RESOLVED');
});

it.each([
  [`/m/callback/email?token=secret&redirect=/p/${ID}`, `medium.com/m/callback/email?token=secret&redirect=/p/${ID}`],
  ['/me/settings', 'medium.com/me/settings?redirect=no'],
  ['/@www/new-story', 'www.medium.com/new-story?redirect=no'],
  ['/@ann/m/signin', 'ann.medium.com/m/signin?redirect=no'],
])('LibRedirect forwards %s, which gets a way back and goes no further', async (path, original) => {
  const { get, medium, log } = await start({ LOG_LEVEL: 'trace' });
  const response = await get(path);
  expect(response.status).toBe(422);
  expect(response.find('h1')[0].text).toBe('That page belongs on Medium');
  expect(response.links()).toContain(`https://${original}`);
  expect(medium.requests).toEqual([]);
  expect(log()).toBe('');
  expect(response.headers['cache-control']).toMatch(/^no-store/);
});
