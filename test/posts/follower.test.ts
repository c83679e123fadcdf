import { describe, expect, it } from 'vitest';
import { parseConfig } from '../../src/config/settings.ts';
import { fakeClock, freePort, start, until } from '../support/instance.ts';
import { feed, ID } from '../support/posts.ts';
import { temporaryFolder } from '../support/programs.ts';
import { challenge, page } from '../support/stand-in.ts';

const OTHER = 'ba9876543210';
const MINUTES = 60;

async function following(FOLLOW, env, standIn) {
  const instance = await start({ FOLLOW, ...env }, standIn);
  const { medium, runtime } = instance;
  medium.override.api = challenge;
  medium.feeds.set('@ann', feed({ id: ID }));
  medium.feeds.set('rye', feed({ id: OTHER }));
  /** Reads the feeds that are due, and resolves to the names of those that Medium was asked for. */
  async function readDue() {
    const before = medium.seen('feed').length;
    while (await runtime.follower.readNext());
    return medium
      .seen('feed')
      .slice(before)
      .map(({ name }) => name);
  }
  return { ...instance, readDue };
}

describe('the setting', () => {
  it('takes any separator, and counts a feed once', () => {
    const { FOLLOW } = parseConfig({ FOLLOW: '@ann, rye\nmedium.com/@Ann medium.com/feed/oats,' });
    expect(FOLLOW).toEqual(['@ann', 'rye', 'oats']);
  });

  it('names a bad entry, and says what to write for an unknown domain', () => {
    const parse = () => parseConfig({ FOLLOW: '@ann, blog.example.org' });
    expect(parse).toThrow(/^FOLLOW .*medium\.com\/NAME\. "blog\.example\.org" names no feed\.$/);
  });

  it('takes 200 feeds and no more', () => {
    const names = (length) => Array.from({ length }, (_, n) => `@author${n}`).join();
    expect(parseConfig({ FOLLOW: names(200) }).FOLLOW).toHaveLength(200);
    expect(() => parseConfig({ FOLLOW: names(201) })).toThrow('FOLLOW must be at most 200 feeds.');
  });
});

it('a followed post opens by its id after it has left the feed', async () => {
  const advance = fakeClock();
  const { medium, get, readDue } = await following('@ann rye.medium.com');
  expect(await readDue()).toEqual(['@ann', '@rye', 'rye']);
  medium.feeds.clear();
  advance(3000 * MINUTES);
  for (const id of [ID, OTHER]) expect((await get(`/${id}`)).text).toContain('Found.');
});

it('a feed is read once an hour, even with no room in the cache', async () => {
  const advance = fakeClock();
  const { readDue } = await following('@ann', { CACHE_MAX_MB: '0' });
  expect(await readDue()).toEqual(['@ann']);
  advance(59 * MINUTES);
  expect(await readDue()).toEqual([]);
  advance(MINUTES);
  expect(await readDue()).toEqual(['@ann']);
});

it('a restart does not bring a read forward', async () => {
  const advance = fakeClock();
  const env = { CACHE_DIR: temporaryFolder() };
  const first = await following('@ann', env);
  await first.readDue();
  await first.runtime.close();
  advance(30 * MINUTES);
  expect(await (await following('@ann rye', env, first.medium)).readDue()).toEqual(['rye']);
});

it('a feed that waited for a rate limit is the next to be read', async () => {
  const advance = fakeClock();
  const { medium, readDue } = await following('@ann rye');
  medium.override.feed = () => page(429, '', { 'retry-after': String(120 * MINUTES) });
  expect(await readDue()).toEqual(['@ann']);
  medium.override.feed = undefined;
  advance(119 * MINUTES);
  expect(await readDue()).toEqual([]);
  advance(2 * MINUTES);
  expect(await readDue()).toEqual(['rye', '@ann']);
});

it("a feed keeps its turn when the instance's own limit is reached", async () => {
  const advance = fakeClock();
  const { readDue, log } = await following('@ann rye', { MEDIUM_REQUESTS_PER_MINUTE: '1' });
  expect(await readDue()).toEqual(['@ann']);
  advance(2 * MINUTES);
  expect(await readDue()).toEqual(['rye']);
  expect(log()).not.toContain('FOLLOW has');
});

it("following leaves the last quarter of the instance's limit to readers", async () => {
  const { readDue } = await following('a b c d', { MEDIUM_REQUESTS_PER_MINUTE: '4' });
  expect(await readDue()).toEqual(['a', 'b', 'c']);
});

it('a blocked post in a followed feed is not stored', async () => {
  const CACHE_DIR = temporaryFolder();
  const { medium, runtime, readDue } = await following('@ann rye', { CACHE_DIR, BLOCKED_POSTS: ID });
  await readDue();
  await runtime.close();
  const { get } = await following('', { CACHE_DIR }, medium);
  expect([(await get(`/${ID}`)).status, (await get(`/${OTHER}`)).status]).toEqual([503, 200]);
});

it('a feed that fails is logged and counted until it works, and the others are read', async () => {
  const advance = fakeClock();
  const { medium, runtime, readDue, log } = await following('@gone @ann', { METRICS_PORT: String(await freePort()) });
  const failing = () => runtime.monitor.metrics.registry.getSingleMetricAsString('offprint_followed_feeds_failing');
  expect(await readDue()).toEqual(['@gone', '@ann']);
  expect(log()).toContain('FOLLOW has @gone, but Medium has no such feed.');
  expect(await failing()).toMatch(/ 1$/);
  medium.feeds.set('@gone', feed({ id: OTHER }));
  advance(60 * MINUTES);
  await readDue();
  expect(await failing()).toMatch(/ 0$/);
});

it.each([
  ['warns without a folder or Redis', () => ({}), true],
  ['does not warn with a folder', () => ({ CACHE_DIR: temporaryFolder() }), false],
])('the loop reads at once, stops when told, and %s', async (_, env, warns) => {
  const { get, runtime, log } = await following('@ann', env());
  const running = runtime.follower.run();
  await until(async () => (await get(`/${ID}`)).status === 200);
  runtime.follower.stop();
  await running;
  expect(log().includes('a restart loses them')).toBe(warns);
});
