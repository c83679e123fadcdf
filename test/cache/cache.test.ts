import { expect, it, vi } from 'vitest';
import { Cache } from '../../src/cache/cache.ts';
import { DAY, HOUR } from '../../src/util/units.ts';
import { fakeClock } from '../support/instance.ts';
import { cacheOptions, MapBackend, RETENTION } from '../support/simulation.ts';

const cacheOn = (backends, options, namespace = 'gist') =>
  new Cache({ namespace }, cacheOptions({ backends, ...options }));
const entry = (value, ageMs = 0) => ({ value, requestedAt: Date.now() - ageMs });
const storedIn = async (backend) => (await cacheOn([backend]).get('key'))?.value;

async function backendWith(value, ageMs) {
  const backend = new MapBackend();
  await cacheOn([backend]).put('key', entry(value, ageMs));
  return backend;
}

it("a slow response does not overwrite another replica's later one", async () => {
  const backend = await backendWith({ text: 'later' });
  expect((await cacheOn([backend]).put('key', entry({ text: 'earlier' }, 1000))).value).toEqual({ text: 'later' });
  expect(await storedIn(backend)).toEqual({ text: 'later' });
});

it('a read copies the newest entry to a backend that has an older one', async () => {
  const [older, newer] = [await backendWith({ text: 'old' }, 1000), await backendWith({ text: 'new' })];
  await cacheOn([older, newer]).get('key');
  expect(await storedIn(older)).toEqual({ text: 'new' });
});

it('a read prefers a whole entry to a later, damaged one, whichever backend has it', async () => {
  const rules = { namespace: 'gist', losesTo: (value, other) => value.text.length < other.text.length };
  for (const order of ['slice', 'toReversed']) {
    const backends = [await backendWith({ text: 'cut' }), await backendWith({ text: 'whole' }, 1000)][order]();
    expect((await new Cache(rules, cacheOptions({ backends })).get('key')).value.text).toBe('whole');
  }
});

it('a read copies a deletion over a copy of the same millisecond', async () => {
  fakeClock();
  const [withCopy, withDeletion] = [await backendWith({ text: 'old' }), await backendWith({ failure: 'deleted' })];
  await cacheOn([withCopy, withDeletion]).get('key');
  expect(await storedIn(withCopy)).toEqual({ failure: 'deleted' });
});

it.each([
  ['is not overwritten by a copy', { text: 'new' }, { text: 'old' }],
  ['is overwritten by a deletion', { failure: 'deleted' }, { failure: 'deleted' }],
])('a backend that cannot be read %s', async (_, incoming, expected) => {
  const backend = await backendWith({ text: 'old' }, 1000);
  backend.isReadable = false;
  await cacheOn([backend]).put('key', entry(incoming));
  backend.isReadable = true;
  expect(await storedIn(backend)).toEqual(expected);
});

it('a fresh entry in memory is served without reading a backend', async () => {
  const backend = new MapBackend();
  const cache = cacheOn([backend]);
  await cache.put('key', entry({}));
  const get = vi.spyOn(backend, 'get');
  await cache.get('key');
  expect(get).not.toHaveBeenCalled();
});

it('a use is recorded in the backends once an hour', async () => {
  const [advance, backend] = [fakeClock(), new MapBackend()];
  const cache = cacheOn([backend]);
  await cache.put('key', entry({}));
  for (let halfHour = 0; halfHour < 5; halfHour += 1) {
    advance(1800);
    await cache.get('key');
    await cache.get('key');
  }
  expect(backend.touched).toEqual(['key', 'key']);
});

it('a stale entry is not touched or rewritten on every read', async () => {
  const backend = await backendWith({}, DAY);
  const [cache, set] = [cacheOn([backend]), vi.spyOn(backend, 'set')];
  for (let n = 0; n < 3; n += 1) await cache.get('key');
  expect(backend.touched).toEqual(['key']);
  expect(set).not.toHaveBeenCalled();
});

it('an entry in use is written again to a backend that has lost it', async () => {
  const [advance, backend] = [fakeClock(), new MapBackend()];
  const cache = cacheOn([backend]);
  await cache.put('key', entry({ text: 'in use' }));
  backend.entries.clear();
  advance(3600);
  await cache.get('key');
  expect(await storedIn(backend)).toEqual({ text: 'in use' });
});

it.each([
  ['lowered', DAY, undefined],
  ['raised', 200 * DAY, { text: 'old' }],
])('a %s CACHE_STALE_SECONDS applies to what is stored', async (_, staleMs, expected) => {
  const advance = fakeClock();
  const backend = await backendWith({ text: 'old' });
  advance(expected ? 100 * 86_400 : 2 * 86_400);
  expect((await cacheOn([backend], { retention: { ...RETENTION, staleMs } }).get('key'))?.value).toEqual(expected);
});

it('with both lifetimes at 0, an entry is returned and stored nowhere', async () => {
  const backend = new MapBackend();
  const cache = cacheOn([backend], { retention: { ttlMs: 0, staleMs: 0 } });
  expect((await cache.put('key', entry({ text: 'once' }))).value).toEqual({ text: 'once' });
  expect(backend.entries.size).toBe(0);
});

it('a deleted key is gone from memory and from the backends', async () => {
  const cache = cacheOn([new MapBackend()]);
  await cache.put('key', entry({}));
  cache.delete('key');
  expect(await cache.get('key')).toBeUndefined();
});

it('concurrent readers of one image share one read and one buffer', async () => {
  const backend = new MapBackend();
  const written = await cacheOn([backend], {}, 'image').put('key', entry(Buffer.alloc(100)));
  const [cache, get] = [cacheOn([backend], { memoryBytes: 0 }, 'image'), vi.spyOn(backend, 'get')];
  const [one, two] = await Promise.all([cache.get('key'), cache.get('key')]);
  expect(get).toHaveBeenCalledOnce();
  expect(one.value.buffer).toBe(two.value.buffer);
  expect(written.value.buffer).toBe(one.value.buffer);
});

it('a post is stored with the fields that releases 1.0.0 and 1.1.0 read', async () => {
  fakeClock();
  const [backend, now] = [new MapBackend(), Date.now()];
  await cacheOn([backend], {}, 'post').put('key', entry({ title: 'A title' }));
  expect(JSON.parse(Buffer.from([...backend.entries.values()][0]))).toEqual({
    value: { post: { title: 'A title' }, fetchedAt: now },
    storedAt: now,
    freshUntil: now + 6 * HOUR,
    keepUntil: now + 6 * HOUR + 60 * DAY,
  });
});

it.each([
  ['a copy that it wrote back after a failure has its real age', { post: {}, fetchedAt: 5, isKept: true }, 9, 5],
  ['a deletion is a deletion', { failure: 'deleted' }, 9, 7],
  ['a short-lived "not found" is ignored', { failure: 'missing' }, 8, undefined],
])('from release 1.1.0, %s', async (_, value, keepUntil, requestedAt) => {
  fakeClock();
  vi.setSystemTime(10);
  const backend = new MapBackend();
  backend.set('post', 'key', Buffer.from(JSON.stringify({ value, storedAt: 7, freshUntil: 8, keepUntil })));
  expect((await cacheOn([backend], {}, 'post').get('key'))?.requestedAt).toBe(requestedAt);
});

it('a second value of the same millisecond reaches the backends', async () => {
  fakeClock();
  const backend = await backendWith({ text: 'first' });
  await cacheOn([backend]).put('key', entry({ text: 'second' }));
  expect(await storedIn(backend)).toEqual({ text: 'second' });
});

it('an expired entry does not outrank a new one', async () => {
  const advance = fakeClock();
  const backend = await backendWith({ rank: 2 });
  advance(100 * 86_400);
  const cache = new Cache({ namespace: 'gist', rankOf: ({ rank }) => rank }, cacheOptions({ backends: [backend] }));
  await cache.put('key', entry({ rank: 1 }));
  expect(await storedIn(backend)).toEqual({ rank: 1 });
});

it.each([
  ['miss', undefined],
  ['hit', entry({})],
  ['stale', entry({}, DAY)],
])('a lookup is counted as a %s', (result, found) => {
  const options = cacheOptions();
  options.monitor.metrics = { lookups: { inc: vi.fn() } };
  new Cache({ namespace: 'gist' }, options).countLookup(found);
  expect(options.monitor.metrics.lookups.inc.mock.calls).toEqual([[{ cache: 'gist', result }]]);
});

it('the empty image that older releases stored for a large one is a miss', async () => {
  const backend = new MapBackend();
  await cacheOn([backend], {}, 'image').put('key', entry(Buffer.alloc(0)));
  expect(backend.entries.size).toBe(1);
  expect(await cacheOn([backend], {}, 'image').get('key')).toBeUndefined();
});

it('gists evict no post from memory', async () => {
  const options = cacheOptions({ memoryBytes: 1e6 });
  const [posts, gists] = ['post', 'gist'].map((namespace) => new Cache({ namespace }, options));
  await posts.put('key', entry({}));
  for (let n = 0; n < 20; n += 1) await gists.put(`${n}`, entry({ text: 'x'.repeat(60_000) }));
  expect(await posts.get('key')).toBeDefined();
});
