import { Hono } from 'hono';
import { expect, it } from 'vitest';
import { createApp } from '../../src/web/app.ts';
import { start } from '../support/instance.ts';
import { film, KEY, picture } from '../support/posts.ts';
import { challenge, page } from '../support/stand-in.ts';

const READER = {
  'user-agent': 'Reader/7',
  cookie: 'who=me',
  referer: 'https://from.example/',
  'x-forwarded-for': '203.0.113.9',
};

it.each(['/', '/faq', '/example', '/tag/x', '/_/image/700/1*a.png', '/example?format=md', '/?url=0123456789ab'])(
  '%s has the security headers',
  async (path) => {
    const { headers } = await (await start()).get(path);
    const policy = headers['content-security-policy'];
    const isImage = headers['content-type'] === 'image/png';
    const withoutInlineSources = isImage
      ? policy.replace("; style-src 'unsafe-inline'", '')
      : policy.replace(' data:', '');
    expect(withoutInlineSources).toMatch(/^default-src 'none'(; [a-z-]+ '(self|none)')+$/);
    expect(headers).toMatchObject({
      'referrer-policy': 'no-referrer',
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
    });
    expect(headers['set-cookie']).toBeUndefined();
    expect(headers['x-robots-tag']).toBe(['/', '/faq'].includes(path) ? undefined : 'noindex, nofollow');
  },
);

it('a new route gets the policy without doing anything, and only the headers that we chose', async () => {
  const app = createApp((await start()).runtime);
  // The app's own last route takes every path, so the new one goes just before it, as it would in the source.
  const withNewRoute = new Hono();
  for (const { method, path, handler } of app.routes) {
    if (method === 'GET' && path === '/*') withNewRoute.get('/new', (c) => c.html('<p>New</p>'));
    withNewRoute.on(method, path, handler);
  }
  const response = await withNewRoute.request('/new');
  expect(await response.text()).toBe('<p>New</p>');
  expect(Object.fromEntries(response.headers)).toEqual({
    'content-security-policy': expect.stringMatching(/^default-src 'none'/),
    'content-type': expect.stringContaining('text/html'),
    'referrer-policy': 'no-referrer',
    'x-content-type-options': 'nosniff',
    'x-dns-prefetch-control': 'off',
    'x-frame-options': 'DENY',
  });
});

it.each([
  ['GET', '/example', 200],
  ['GET', '/example?format=md', 200],
  ['GET', '/_/image/700/a', 200],
  ['GET', '/_/assets/none', 404],
  ['GET', '/a%0Ab', 422],
  ['POST', '/faq', 405],
])('app.request() answers %s %s with a %i and the policy', async (method, path, status) => {
  const response = await createApp((await start()).runtime).request(path, { method });
  expect([response.status, response.headers.has('content-security-policy')]).toEqual([status, true]);
});

it('nothing of the reader goes upstream or into the log, which still says what is wrong', async () => {
  const { medium, get, log, runtime } = await start();
  const id = medium.add([picture('1*secret.png')]);
  medium.override = { api: challenge, image: () => page(500, '') };
  await get(`/@someone/${id}?sk=${KEY}`, READER);
  await get('/_/image/700/1*secret.png', READER);
  runtime.monitor.bug(new Error(`Cannot read ${id}\n    at ${KEY}`));

  const sent = JSON.stringify(medium.requests.map(({ headers }) => headers));
  for (const value of Object.values(READER)) expect(sent + log()).not.toContain(value);
  for (const value of [id, KEY, 'secret', 'someone']) expect(log()).not.toContain(value);
  expect(log()).toMatch(/medium: challenge.*images: server-error.*Unexpected error/s);
});

it('an embed is a card that says who will see, until the reader asks for frames', async () => {
  const { medium, get } = await start();
  const id = medium.add([film()]);
  const opened = await get(`/${id}?embeds=1`);
  expect(opened.find('iframe')).toMatchObject([
    { width: '800', height: '600', sandbox: expect.not.stringContaining('top-navigation') },
  ]);
  expect(opened.headers['content-security-policy']).toBe(
    `${(await get('/')).headers['content-security-policy']}; frame-src https://cdn.embedly.com`,
  );

  const card = await get(`/${id}`);
  expect(card.find('iframe')).toEqual([]);
  expect(card.headers['content-security-policy']).not.toContain('frame-src');
  expect(card.byId('n0').text).toMatch(/Embedly and Vimeo will then see/);
  expect(card.links()).toContain(`/p/${id}?embeds=1#n0`);
});
