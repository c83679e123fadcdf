import { once } from 'node:events';
import { request } from 'node:http';
import { HttpResponse } from 'msw';
import { describe, expect, it } from 'vitest';
import { start, until } from './support/instance.ts';
import { film, KEY, picture } from './support/posts.ts';
import { challenge, endless, PNG, page } from './support/stand-in.ts';

const READER = {
  'user-agent': 'Reader/7',
  cookie: 'who=me',
  referer: 'https://from.example/',
  'x-forwarded-for': '203.0.113.9',
};

it.each(['/', '/faq', '/example', '/tag/x', '/_/image/700/1*a.png', '/example?format=md', '/?url=0123456789ab'])(
  '%s is sealed',
  async (path) => {
    const { headers } = await (await start()).get(path);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'(; [a-z-]+ '(self|none)')+$/);
    expect(headers).toMatchObject({
      'referrer-policy': 'no-referrer',
      'x-content-type-options': 'nosniff',
      'x-frame-options': 'DENY',
    });
    expect(headers['set-cookie']).toBeUndefined();
    expect(headers['x-robots-tag']).toBe(['/', '/faq'].includes(path) ? undefined : 'noindex, nofollow');
  },
);

it('nothing of the reader goes upstream or into the log, which still says what is wrong', async () => {
  const { medium, get, log, services } = await start();
  const id = medium.add([picture('1*secret.png')]);
  medium.instead = { api: challenge, image: () => page(500, '') };
  await get(`/@someone/${id}?sk=${KEY}`, READER);
  await get('/_/image/700/1*secret.png', READER);
  services.monitor.bug(new Error(`Cannot read ${id}\n    at ${KEY}`));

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
  expect(opened.headers['content-security-policy']).toContain('frame-src https://cdn.embedly.com');

  const sealed = await get(`/${id}`);
  expect(sealed.find('iframe')).toEqual([]);
  expect(sealed.headers['content-security-policy']).not.toContain('frame-src');
  expect(sealed.byId('n0').text).toMatch(/Embedly and Vimeo will then see/);
  expect(sealed.links()).toContain(`/p/${id}?embeds=1#n0`);
});

describe('the image route', () => {
  const PATH = '/_/image/700/1*a.png';

  it.each([PATH, '/@miro/v2/resize:fit:640/1*a.png'])('passes %s on for a year', async (path) => {
    const { medium, get } = await start();
    const { body, headers } = await get(path);
    expect([body, headers['cache-control']]).toEqual([PNG, 'public, max-age=31536000, immutable']);
    expect(medium.requests[0].path).toBe('/v2/resize:fit:700/1*a.png');
    expect((await get(path, {}, 'HEAD')).headers['content-type']).toBe('image/png');
  });

  it.each(['701/1*a.png', '700/..%2Fx', '700/a%3Fb', '700/a..b'])('does not ask for %s', async (path) => {
    const { medium, get } = await start();
    expect([(await get(`/_/image/${path}`)).status, medium.requests]).toEqual([404, []]);
  });

  it.each([
    ['a page', () => page(200, '<script>')],
    ['SVG', () => new HttpResponse('<svg/>', { headers: { 'content-type': 'image/svg+xml' } })],
    ['a redirect to another origin', () => page(302, '', { location: 'http://127.0.0.1:1/a.png' })],
  ])('does not pass on %s', async (_, answer) => {
    const { medium, get } = await start();
    medium.instead.image = answer;
    expect(await get(PATH)).toMatchObject({ status: 502, headers: { 'cache-control': 'no-store' } });
  });

  it('breaks off an endless image', async () => {
    const { medium, get } = await start();
    medium.instead.image = () => endless('image/png');
    await expect(get(PATH)).rejects.toThrow('aborted');
  });

  it('stops when the reader leaves', async () => {
    const { medium, origin } = await start({ UPSTREAM_TIMEOUT_SECONDS: '600' });
    const left = [];
    const body = new ReadableStream({ start: (controller) => controller.enqueue(PNG), cancel: () => left.push(true) });
    medium.instead.image = () => new HttpResponse(body, { headers: { 'content-type': 'image/png' } });
    const [response] = await once(request(origin + PATH).end(), 'response');
    response.destroy();
    await until(() => left.length > 0);
    expect(left).toEqual([true]);
  });
});
