import { HttpResponse } from 'msw';
import { expect, it } from 'vitest';
import { fakeClock, gate, start, until } from '../support/instance.ts';
import { framed } from '../support/posts.ts';
import { never } from '../support/stand-in.ts';

const refusal = (status, body, headers) => () => HttpResponse.json(body, { status, headers });
const inHalfAnHour = () => ({
  'x-ratelimit-remaining': '0',
  'x-ratelimit-reset': String(Math.floor(Date.now() / 1000) + 1800),
});

async function startWithGists(env) {
  const instance = await start(env);
  for (let id = 1; id <= 120; id += 1)
    instance.medium.gists.set(String(id), { 'a.txt': `first of ${id}`, 'b.txt': `second of ${id}` });
  const post = (...gists) =>
    `/${instance.medium.add(gists.map((gist) => framed(`https://gist.github.com/user/${gist}`)))}`;
  const shown = async (path) => (await instance.get(path)).find('figure').map(({ text }) => text);
  return { ...instance, post, shown, read: (...gists) => shown(post(...gists)) };
}

it('a gist is fetched once for all its embeds and posts', async () => {
  const { medium, read } = await startWithGists();
  expect(await read('1', '1.js?file=b.txt', '1?file=B.txt')).toEqual([
    'a.txtfirst of 1b.txtsecond of 1',
    'b.txtsecond of 1',
    expect.stringContaining('file missing'),
  ]);
  await read('1');
  expect(medium.seen('gist')).toHaveLength(1);
});

it('a file that the API cuts short comes whole by the raw route', async () => {
  const { medium, read } = await startWithGists();
  const cells = [{ cell_type: 'markdown', source: 'Rendered as a cell' }];
  medium.gists.set('1', { 'a.ipynb': JSON.stringify({ cells }) });
  medium.override.gist = () =>
    HttpResponse.json({ files: { a: { filename: 'a.ipynb', content: '{"ce', truncated: true } } });
  expect(await read('1')).toEqual(['a.ipynbRendered as a cell']);
});

it('a day of reading a post with five gists costs twenty requests, most of them revalidations', async () => {
  const advance = fakeClock();
  const { medium, post, shown } = await startWithGists();
  const path = post(1, 2, 3, 4, 5);
  for (let hour = 0; hour < 24; hour += 1) {
    expect((await shown(path))[4]).toContain('first of 5');
    await until(() => medium.seen('gist').length >= 5 * (1 + Math.floor(hour / 6)) || shown(path).then(() => false));
    advance(3601);
  }
  expect(medium.seen('gist').map(({ headers }) => 'if-none-match' in headers)).toEqual([
    ...Array(5).fill(false),
    ...Array(15).fill(true),
  ]);
});

it('six are fetched at a time, a silent GitHub costs only their blocks, and the incomplete page is not reused', async () => {
  const advance = fakeClock();
  const { medium, get, post, shown } = await startWithGists({ UPSTREAM_TIMEOUT_SECONDS: '60' });
  const held = gate();
  medium.override.gist = held.wait;
  const path = post(1, 2, 3, 4, 5, 6, 7, 8);
  const response = await get(path);
  expect(response.byId('n7').text).toContain('did not deliver');
  expect(medium.seen('gist')).toHaveLength(6);
  expect(response.headers['cache-control']).toBe('public, max-age=5, no-transform');
  held.open();
  advance(5);
  expect((await shown(path))[7]).toContain('first of 8');
  expect(medium.seen('api')).toHaveLength(1);
});

it('a stale gist is shown when GitHub is too slow to confirm it', async () => {
  const advance = fakeClock();
  const { medium, read } = await startWithGists();
  await read(1);
  advance(7 * 3600);
  medium.override.gist = never;
  expect((await read(1))[0]).toContain('first of 1');
});

it('past a hundred gists come links', async () => {
  const { medium, read } = await startWithGists();
  const shown = await read(...Array.from({ length: 101 }, (_, n) => n + 1));
  expect(shown[100]).toContain('more than one page can hold');
  expect(medium.seen('gist').length).toBeLessThanOrEqual(100);
});

it.each([
  ['primary', () => refusal(403, {}, inHalfAnHour()), 1800],
  ['secondary', () => refusal(403, { message: 'secondary rate limit' }, { 'retry-after': '120' }), 120],
  ['unexplained', () => refusal(429, {}), 60],
])('after a %s limit the API is left alone, and the raw route serves named files', async (_, limit, seconds) => {
  const advance = fakeClock();
  const { medium, read } = await startWithGists();
  await read(1);
  medium.override.gist = limit();
  await read(2);
  medium.override = {};
  advance(seconds - 2);
  expect(await read(1, 3, '4?file=b.txt', '4?file=c.txt')).toEqual(
    ['first of 1', 'rate-limited', 'second of 4', 'file missing'].map((text) => expect.stringContaining(text)),
  );
  expect(medium.seen('gist')).toHaveLength(2);
  advance(3);
  expect((await read(3))[0]).toContain('first of 3');
});

it('a response that uses up the rate limit opens the circuit breaker', async () => {
  const { medium, read } = await startWithGists();
  medium.override.gist = refusal(
    200,
    { files: { a: { filename: 'a', content: btoa('last one'), encoding: 'base64' } } },
    inHalfAnHour(),
  );
  expect([...(await read(1)), ...(await read(2))]).toEqual(['alast one', expect.stringContaining('rate-limited')]);
  expect(medium.seen('gist')).toHaveLength(1);
});

it.each([
  ['deleted', refusal(404, {})],
  ['blocked', refusal(403, { block: { reason: 'tos' } })],
  ['did not deliver', refusal(200, 'not a gist')],
])('a gist that is %s costs its own block', async (words, response) => {
  const { medium, read } = await startWithGists();
  medium.override.gist = ({ id }) => (id === '1' ? response() : undefined);
  expect([...(await read(1)), ...(await read(2))]).toEqual([
    expect.stringContaining(words),
    expect.stringContaining('first of 2'),
  ]);
});

it.each([401, 403])('the token goes to the API alone, and is left out for an hour after a %i', async (status) => {
  const wait = fakeClock();
  const { medium, read, log } = await startWithGists({ GITHUB_PERSONAL_ACCESS_TOKEN: 'token-1' });
  medium.override.gist = refusal(500, {});
  await read('1?file=a.txt');
  medium.override.gist = ({ headers }) => headers.authorization && refusal(status, {})();
  for (const id of [2, 3]) expect((await read(id))[0]).toContain(`first of ${id}`);
  const withToken = medium.requests.filter(({ headers }) => headers.authorization === 'Bearer token-1');
  expect(withToken.map(({ path }) => path)).toEqual(['/gists/1', '/gists/2']);
  expect(medium.seen('raw')).toHaveLength(1);
  expect(log().match(/GITHUB_PERSONAL_ACCESS_TOKEN|token-1/g)).toEqual(['GITHUB_PERSONAL_ACCESS_TOKEN']);

  wait(3600);
  medium.override.gist = undefined;
  await read(1);
  expect(medium.seen('gist').at(-1).headers.authorization).toBe('Bearer token-1');
});

it.each([
  ['the API', undefined],
  ['the raw host', refusal(500, {})],
])('a plus in a file name is a plus, or else a space, from %s', async (_, fault) => {
  const { medium, read } = await startWithGists();
  medium.gists.set('1', { 'c++.txt': 'plus', 'a b.txt': 'space' });
  medium.override.gist = fault;
  expect(await read('1?file=c++.txt', '1?file=a+b.txt')).toEqual(['c++.txtplus', 'a b.txtspace']);
});

it.each([
  ['has no files', refusal(200, { files: {} })],
  ['is too large', () => new HttpResponse(' '.repeat(9e6))],
])('a response that %s does not replace a cached gist', async (_, response) => {
  const advance = fakeClock();
  const { medium, read } = await startWithGists();
  await read(1);
  medium.override.gist = response;
  advance(30 * 86_400);
  expect((await read(1))[0]).toContain('first of 1');
});

it('a long file is cached only as far as a page shows it', async () => {
  const { medium, read, runtime } = await startWithGists();
  medium.gists.set('1', { 'long.txt': 'A line of text.\n'.repeat(50_000) });
  expect((await read('1'))[0]).toContain('truncated here');
  const { memory } = runtime.caches;
  expect(memory.namespace('gist').get('1').bytes.length).toBeLessThan(70_000);
});
