import { HttpResponse } from 'msw';
import { describe, expect, it } from 'vitest';
import { fakeClock, freePort, start, until } from '../support/instance.ts';
import { KEY, wirePost } from '../support/posts.ts';
import { challenge, endless, never, page } from '../support/stand-in.ts';

const errors = (data) => HttpResponse.json({ errors: [{ message: 'Oops' }], data });

it.each([
  ['challenge', 503, challenge],
  ['firewall', 503, () => page(403, 'Attention Required')],
  ['firewall', 503, () => page(200, 'Hello')],
  ['rate-limit', 503, () => page(429, '')],
  ['server-error', 502, () => page(500, '')],
  ['broken', 502, () => HttpResponse.text('{"data":{"po')],
  ['broken', 502, () => HttpResponse.json({ data: {} })],
  ['query-failed', 502, () => errors({ postResult: null })],
  ['query-failed', 502, () => errors({ postResult: { __typename: 'Post', content: null } })],
  ['too-large', 502, () => endless('application/json')],
  ['timeout', 504, never],
])('%s is a %i, and is not remembered as missing', async (outcome, status, fault) => {
  const advance = fakeClock();
  const { medium, get, log } = await start({ UPSTREAM_TIMEOUT_SECONDS: outcome === 'timeout' ? '1' : '30' });
  const id = medium.add();
  medium.override.api = fault;
  expect(await get(`/${id}`)).toMatchObject({ status, headers: { 'cache-control': 'no-store, no-transform' } });
  expect(log()).toContain(`"outcome":"${outcome}"`);
  medium.override = {};
  advance(61);
  expect((await get(`/${id}`)).status).toBe(200);
});

it('a Medium that cannot be reached is a 502', async () => {
  const { get, log } = await start({ MEDIUM_URL: `http://127.0.0.1:${await freePort()}` });
  expect((await get('/0123456789ab')).status).toBe(502);
  expect(log()).toContain('ECONNREFUSED');
});

it('errors beside a whole post do not cost it', async () => {
  const { medium, get } = await start();
  medium.override.api = () => errors({ postResult: wirePost(['Whole.']) });
  expect((await get('/0123456789ab')).byId('n0').text).toBe('Whole.');
});

it.each([
  ['errors beside it', () => errors({ postResult: wirePost(['Edited.']) })],
  ['a simpler query', ({ query }) => (query.includes('postResult') ? page(400, '') : undefined)],
])('a post that comes with %s replaces a complete copy, and is soon requested again', async (_, fault) => {
  const advance = fakeClock();
  const { medium, get } = await start();
  const id = medium.add();
  await get(`/${id}`);
  medium.posts.set(id, wirePost(['Edited.']));
  medium.override.api = fault;
  advance(8 * 86_400);
  expect((await get(`/${id}`)).byId('n0').text).toBe('Edited.');
  medium.posts.set(id, wirePost(['Complete.']));
  medium.override = {};
  advance(600);
  await until(async () => (await get(`/${id}`)).text.includes('Complete.'));
});

describe('after a refusal', () => {
  it.each([
    ['seconds', () => '90'],
    ['a date', () => new Date(Date.now() + 90_999).toUTCString()],
  ])('nothing is sent until Retry-After, given as %s', async (_, retryAfter) => {
    const advance = fakeClock();
    const { medium, get } = await start();
    medium.override.api = () => page(429, '', { 'retry-after': retryAfter() });
    await get(`/${medium.add()}`);
    medium.override = {};
    advance(89);
    expect((await get(`/${medium.add()}`)).status).toBe(503);
    expect(medium.requests).toHaveLength(1);
    advance(2);
    expect((await get(`/${medium.add()}`)).status).toBe(200);
  });

  it('the back-off grows, one request probes, and a good response resets it', async () => {
    const advance = fakeClock();
    const { medium, get } = await start();
    const burst = () => Promise.all([1, 2, 3, 4].map(() => get(`/${medium.add()}`)));
    medium.override.api = challenge;
    for (const seconds of [60, 120, 240]) {
      medium.requests = [];
      expect((await burst()).map(({ headers }) => headers['retry-after'])).toEqual(Array(4).fill(String(seconds)));
      if (seconds > 60) expect(medium.requests).toHaveLength(1);
      advance(seconds);
    }
    medium.override = {};
    expect((await burst()).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    medium.override.api = challenge;
    expect((await get(`/${medium.add()}`)).headers['retry-after']).toBe('60');
  });
});

it('a stale copy says its age while Medium fails, until CACHE_STALE_SECONDS', async () => {
  const advance = fakeClock();
  const { medium, get } = await start({ CACHE_STALE_SECONDS: String(7 * 86_400) });
  const [id, other] = [medium.add(), medium.add()];
  await Promise.all([get(`/${id}`), get(`/${other}`)]);
  medium.override.api = () => page(500, '');
  advance(3 * 86_400);
  await until(async () => (await get(`/${id}`)).notes().includes('kept copy from 3 days ago'));
  await get(`/${id}`);
  expect(medium.requests).toHaveLength(3);

  advance(5 * 86_400);
  expect((await get(`/${id}`)).status).toBe(502);
});

it("a stale copy's notice goes when Medium answers again", async () => {
  const advance = fakeClock();
  const { medium, get } = await start();
  const id = medium.add();
  await get(`/${id}`);
  advance(7 * 3600);
  medium.override.api = challenge;
  await get(`/${medium.add()}`);
  expect((await get(`/${id}`)).notes()).toContain('7 hours ago');
  medium.override = {};
  advance(61);
  await until(async () => (await get(`/${id}`)).notes() === '');
});

describe('when Medium drops a field', () => {
  const rejecting =
    (field) =>
    ({ query }) =>
      query.includes(field)
        ? HttpResponse.json({ errors: [{ message: `Cannot query field "${field}"` }] }, { status: 400 })
        : undefined;

  it('the core query serves for an hour, previews and Friend Links included', async () => {
    const advance = fakeClock();
    const { medium, get, log } = await start();
    medium.override.api = rejecting('hasDropCap');
    await get(`/${medium.add()}`);
    const id = medium.add(['Opening.'], { isPreview: true });
    expect((await get(`/${id}?sk=${KEY}`)).notes()).toContain('member-only');
    expect(medium.requests.at(-1).variables.options).toEqual({ sk: KEY });
    advance(3601);
    medium.override = {};
    await get(`/${medium.add()}`);
    expect(medium.requests.map(({ query }) => query.includes('postResult'))).toEqual([
      true,
      false,
      true,
      false,
      false,
      true,
    ]);
    expect(log()).toContain('Falling back to the core query');
  });

  it.each([
    ['one post', 1, true],
    ['two posts in a row', 2, false],
  ])('a 400 with no reason, for %s, decides whether the next post gets the full query', async (_, count, isFull) => {
    const { medium, get } = await start();
    medium.override.api = ({ query }) => (query.includes('postResult') ? page(400, '') : undefined);
    for (let n = 0; n < count; n += 1) expect((await get(`/${medium.add()}`)).status).toBe(200);
    medium.override = {};
    await get(`/${medium.add()}`);
    expect(medium.requests.at(-1).query.includes('postResult')).toBe(isFull);
  });

  it('the bare query serves, and the page says that it may not be whole', async () => {
    const { medium, get } = await start();
    medium.override.api = rejecting('isLockedPreviewOnly');
    expect((await get(`/${medium.add()}`)).notes()).toContain('only the opening');
  });

  it('with every query rejected, the page says so', async () => {
    const { medium, get } = await start();
    medium.override.api = rejecting('title');
    expect((await get(`/${medium.add()}`)).find('h1')[0].text).toBe('Medium has changed');
  });
});
