import { readFileSync } from 'node:fs';
import { createServer as createTcpServer } from 'node:net';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { Redis } from 'ioredis';
import { expect, it, onTestFinished, vi } from 'vitest';
import { hashedKey } from '../../src/cache/encryption.ts';
import { RedisBackend } from '../../src/cache/redis/backend.ts';
import { fakeClock, freePort, start, until } from '../support/instance.ts';
import { codeCell, notebook, plot } from '../support/notebooks.ts';
import { feed, framed, ID, KEY, wirePost } from '../support/posts.ts';
import { launch, need, temporaryFolder } from '../support/programs.ts';
import { challenge, listen } from '../support/stand-in.ts';

async function startReplicas(context, settings) {
  const [program, port] = [need(context, 'redis-server', 'valkey-server'), await freePort()];
  async function startRedis() {
    const run = launch(program, ['--bind', '127.0.0.1', '--port', String(port), '--save', ''], {
      cwd: temporaryFolder(),
    });
    await until(() => run.stdout.includes('Ready to accept'));
    return run;
  }
  const redis = await startRedis();
  const env = { REDIS_URL: `redis://127.0.0.1:${port}`, ...settings };
  const one = await start(env);
  const another = () => start(env, one.medium);
  const client = new Redis(env.REDIS_URL).on('error', () => {});
  onTestFinished(() => client.disconnect());
  const stored = (kind) => until(async () => (await client.keys(`offprint:v1:${kind}:*`)).length > 0);
  return { one, two: await another(), another, medium: one.medium, redis, startRedis, client, stored, env };
}

it('replicas share posts and gists, and a cached copy outlives a restart', async (context) => {
  const advance = fakeClock();
  const { one, two, another, medium, stored } = await startReplicas(context);
  medium.gists.set('1', { a: 'In a gist' });
  const id = medium.add([framed('https://gist.github.com/1')]);
  await one.get(`/${id}`);
  await stored('gist');
  expect((await two.get(`/${id}`)).byId('n0').text).toBe('aIn a gist');
  expect(medium.requests).toHaveLength(2);

  advance(86_400);
  medium.override.api = challenge;
  expect((await (await another()).get(`/${id}`)).text).toContain('In a gist');
});

it('replicas share an open circuit breaker', async (context) => {
  const { one, two, medium, stored } = await startReplicas(context);
  medium.override.api = challenge;
  const status = async (replica) => (await replica.get(`/${medium.add()}`)).status;
  expect(await status(one)).toBe(503);
  await stored('pause');
  expect(await status(two)).toBe(503);
  expect(medium.requests).toHaveLength(1);
});

it("replicas share a client's limit", async (context) => {
  const { one, two, medium } = await startReplicas(context, { RATE_LIMIT_PER_MINUTE: '1' });
  await one.get(`/${medium.add()}`);
  expect((await two.get(`/${medium.add()}`)).status).toBe(429);
});

const daysLeft = async (client) =>
  Math.round((await client.pttl((await client.keys('offprint:v1:post:*'))[0])) / 86_400_000);

it.for([
  ['a copy for a week', {}, 7],
  ['a deletion for as long as a folder keeps a copy', { __typename: 'RemovedByUser' }, 365],
])('by default, Redis keeps %s', async ([, fields, days], context) => {
  const { one, medium, client, stored } = await startReplicas(context);
  await one.get(`/${medium.add([], fields)}`);
  await stored('post');
  expect(await daysLeft(client)).toBe(days);
});

it('a raised CACHE_STALE_SECONDS applies to an entry when it is next used', async (context) => {
  const { one, medium, client, stored, env } = await startReplicas(context);
  const id = medium.add();
  await one.get(`/${id}`);
  await stored('post');
  await (await start({ ...env, CACHE_STALE_SECONDS: String(30 * 86_400) }, medium)).get(`/${id}`);
  await expect.poll(() => daysLeft(client), { timeout: 30_000 }).toBe(30);
});

it('a replica that connects to a silent server tries again', async () => {
  const sockets = [];
  const silent = createTcpServer((socket) => sockets.push(socket.resume()));
  onTestFinished(() => sockets.map((socket) => socket.destroy()));
  await start({ REDIS_URL: `redis://127.0.0.1:${await listen(silent)}` });
  await expect.poll(() => sockets.length, { timeout: 30_000 }).toBeGreaterThan(1);
});

it('Redis holds no client IP, Friend Link key or text in the clear, and nothing without an expiry', async (context) => {
  const { one, two, medium, client } = await startReplicas(context, { TRUST_PROXY: '1' });
  medium.posts.set(ID, wirePost(['A preview.'], { isPreview: true }));
  medium.posts.set(`${ID}:${KEY}`, wirePost(['For friends.']));
  medium.shortLinks.set('aB3dE5gH7j', `https://medium.com/p/${ID}?sk=${KEY}`);
  await one.get((await one.get('/@link/aB3dE5gH7j', { 'x-forwarded-for': '203.0.113.9' })).headers.location);
  await until(async () => (await client.keys('offprint:v1:post:*')).length === 2);
  for (const key of await client.keys('*')) {
    expect(key + (await client.get(key))).not.toMatch(new RegExp(`203\\.0|127\\.0|${KEY}|For friends`));
    expect(await client.pttl(key)).toBeGreaterThan(0);
  }
  expect((await two.get(`/${ID}?sk=${KEY}`)).byId('n0').text).toBe('For friends.');
  expect(medium.seen('api')).toHaveLength(2);
  expect((await two.get(`/${ID}`)).text).not.toContain('For friends.');
});

it('an entry that Offprint did not write is ignored', async (context) => {
  const { one, two, medium, client, stored } = await startReplicas(context);
  medium.override.api = challenge;
  medium.feeds.set('@author', feed({ id: ID, html: '<p>Good.</p>' }));
  await one.get(`/@author/${ID}`);
  await stored('post');
  for (const key of await client.keys('*')) await client.set(key, '{"value":1}');
  expect((await two.get(`/@author/${ID}`)).text).toContain('Good.');
});

it('replicas go on alone when Redis hangs or dies, and share again when it returns', async (context) => {
  const { one, two, medium, redis, startRedis, stored } = await startReplicas(context);
  for (const signal of ['SIGSTOP', 'SIGKILL']) {
    redis.child.kill(signal);
    expect((await one.get(`/${medium.add()}`)).status).toBe(200);
  }
  expect(one.log()).toContain('goes on alone');
  await redis.ended;
  await startRedis();
  await until(() => [one, two].every(({ log }) => log().match(/Connected to Redis/g).length > 1));
  medium.requests = [];
  const id = medium.add();
  await one.get(`/${id}`);
  await stored('post');
  expect((await two.get(`/${id}`)).status).toBe(200);
  expect(medium.requests).toHaveLength(1);
});

it('what release 1.0.0 wrote opens whole, with no request', async (context) => {
  const { writtenAt, entries } = JSON.parse(readFileSync('test/stored/redis-1.0.0.json', 'utf8'));
  fakeClock();
  vi.setSystemTime(writtenAt);
  const { one, two, medium, client } = await startReplicas(context);
  for (const [name, bytes] of Object.entries(entries)) await client.set(name, Buffer.from(bytes, 'base64'));

  const post = await one.get((await one.get('/@link/aB3dE5gH7j')).headers.location);
  expect(['n0', 'n2', 'n3', 'n4', 'n5'].map((id) => post.byId(id).text)).toEqual(
    ['Kept words.', 'A film', 'x = 1', 'in_a_gist = 1', 'A card'].map((text) => expect.stringContaining(text)),
  );
  expect(post.find('img')[0].src).toContain('1*a.png');
  // This fixture's public copy is whole, and a Friend Link would get that.
  await client.del(`offprint:v1:post:${hashedKey(ID)}`);
  expect((await two.get(`/${ID}?sk=${KEY}`)).text).toContain('For friends.');
  expect((await one.get('/@author/feed00000002')).text).toContain('Fed too.');
  expect((await one.get('/deadbeef0001')).status).toBe(410);
  expect(Number((await one.get('/aaaaaaaaaaaa')).headers['retry-after'])).toBeGreaterThan(590);
  expect(medium.requests).toEqual([]);
  expect((await one.get('/feed00000001')).text).toContain('Fed.');
});

it('a notebook with large pictures stays out of Redis', async (context) => {
  const { one, medium, client, stored } = await startReplicas(context);
  medium.gists.set('1', { 'a.ipynb': notebook(codeCell(plot(1e6))) });
  medium.gists.set('2', { 'a.ipynb': notebook(codeCell(plot())) });
  for (const gist of [1, 2]) await one.get(`/${medium.add([framed(`https://gist.github.com/${gist}`)])}`);
  await stored('gist');
  expect(await client.keys('offprint:v1:gist:*')).toEqual([`offprint:v1:gist:${hashedKey('2')}`]);
});

it('images stay out of Redis, and what Redis gives is cached in the folder too', async (context) => {
  const { one, medium, client, stored, env } = await startReplicas(context);
  const [id, CACHE_DIR] = [medium.add(), temporaryFolder()];
  for (const path of ['/_/image/700/a', `/${id}`]) await one.get(path);
  await stored('post');
  expect((await client.keys('*')).filter((name) => name.includes(':image:'))).toEqual([]);

  const both = await start({ ...env, CACHE_DIR }, medium);
  await both.get(`/${id}`);
  await both.runtime.close();
  expect((await (await start({ CACHE_DIR }, medium)).get(`/${id}`)).status).toBe(200);
  expect(medium.seen('api')).toHaveLength(1);
});

it('a stall of our own is not taken for one of Redis', async (context) => {
  const { one, medium } = await startReplicas(context);
  const lookup = one.runtime.shortLinks.peek('aB3dE5gH7j');
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 600);
  await lookup;
  await one.get(`/${medium.add()}`);
  expect(one.log()).not.toContain('failing');
});

it.for([
  ['unix://SOCKET', [], undefined],
  ['valkey://:p%40ss@127.0.0.1:PORT', ['--requirepass', 'p@ss'], undefined],
  ['redis://127.0.0.1:PORT', ['--min-replicas-to-write', '1'], 'accepts no writes (NOREPLICAS)'],
  [
    'redis://127.0.0.1:PORT',
    ['--user', 'default', 'on', 'nopass', '~*', '+@all', '-@scripting'],
    'runs no scripts, which the rate limiters need (NOPERM)',
  ],
])("doctor's check of %s, started with %j", async ([url, flags, problem], context) => {
  const [cwd, port] = [temporaryFolder(), String(await freePort())];
  const listening = ['--bind', '127.0.0.1', '--port', port, '--unixsocket', join(cwd, 'sock'), '--save', ''];
  const run = launch(need(context, 'redis-server', 'valkey-server'), [...listening, ...flags], { cwd });
  await until(() => /ready to accept/i.test(run.stdout));
  const redis = new RedisBackend(
    url.replace('PORT', port).replace('SOCKET', join(cwd, 'sock')),
    {},
    {
      info() {},
      warn() {},
    },
  );
  onTestFinished(() => redis.close());
  await redis.connection.ready();
  expect(await redis.problem()).toBe(problem);
});

it('rediss:// names its host to the server', async () => {
  const names = [];
  const server = createServer({ SNICallback: (name, done) => names.push(name) && done(new Error('No certificate')) });
  await start({ REDIS_URL: `rediss://localhost:${await listen(server)}` });
  expect(names).toContain('localhost');
});
