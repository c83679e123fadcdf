import { readdirSync, readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { expect, it } from 'vitest';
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

it('a request that is too malformed for Hono gets the security headers too', async () => {
  const socket = connect(new URL((await start()).origin).port, '127.0.0.1');
  socket.write('GET / HTTP/1.0\r\nHost: a b\r\n\r\n');
  expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 400.*content-security-policy: default-src 'none'/s);
});

it('no route makes a response of its own, which would lack the security headers', () => {
  const makesResponse = /new Response\(|writeHead\(|\bc\.(?:body|html|json|newResponse|redirect|text)\(/;
  const files = readdirSync('src/web', { recursive: true }).filter((name) => /\.tsx?$/.test(name));
  // server.ts serves the metrics, on a port of their own.
  expect(files.filter((name) => makesResponse.test(readFileSync(`src/web/${name}`, 'utf8'))).sort()).toEqual([
    'responses/respond.ts',
    'server.ts',
  ]);
});

it('nothing of the reader goes upstream or into the log, which still says what is wrong', async () => {
  const { medium, get, log, services } = await start();
  const id = medium.add([picture('1*secret.png')]);
  medium.override = { api: challenge, image: () => page(500, '') };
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

  const card = await get(`/${id}`);
  expect(card.find('iframe')).toEqual([]);
  expect(card.headers['content-security-policy']).not.toContain('frame-src');
  expect(card.byId('n0').text).toMatch(/Embedly and Vimeo will then see/);
  expect(card.links()).toContain(`/p/${id}?embeds=1#n0`);
});
