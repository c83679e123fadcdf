import { beforeEach, describe, expect, it } from 'vitest';
import { parseConfig } from '../../src/config/settings.ts';
import { INTERNAL_REQUESTER } from '../../src/upstream/rate-limiter.ts';
import { EMPTY_RANK, TOP_RANK } from '../../src/upstream/resource.ts';
import { Upstream } from '../../src/upstream/upstream.ts';
import { fakeClock, gate } from '../support/instance.ts';
import { cacheOptions, MapBackend, OVER_LIMIT, settle } from '../support/simulation.ts';

const [OLD, NEW, POOR] = [{ text: 'old' }, { text: 'new' }, { text: 'poor' }];
const ERROR = { failure: 'server-error' };
const MISSING = { failure: 'missing' };
const UNRECOGNIZED = { failure: 'unrecognized' };
const [STALE, VERY_STALE] = [7 * 3600, 30 * 86_400];

let advance = null;
beforeEach(() => {
  advance = fakeClock();
});

/** A resource whose service responds with `response`, which may be a function. */
function setUp(response, { backend = new MapBackend(), waitsForRevalidation = false, ...rules } = {}) {
  const caches = cacheOptions({ backends: [backend] });
  const http = { timeoutMs: 8000 };
  const upstream = new Upstream({ config: parseConfig({}), http, caches, limiters: {}, waitsForRevalidation });
  const fixture = { backend, response, requests: [] };
  const resource = upstream.cached({
    namespace: 'gist',
    service: 'github-api',
    key: (key) => key,
    rankOf: ({ text }) => (text === 'poor' ? EMPTY_RANK : TOP_RANK),
    async fetch(_, cached) {
      fixture.requests.push(cached);
      return typeof fixture.response === 'function' ? fixture.response() : fixture.response;
    },
    ...rules,
  });
  fixture.read = async (requester = INTERNAL_REQUESTER) => {
    const result = await resource.read('key', requester);
    await settle();
    return result;
  };
  return fixture;
}

async function withCopy(ageSeconds, response, options) {
  const fixture = setUp(OLD, options);
  await fixture.read();
  advance(ageSeconds);
  return Object.assign(fixture, { response, requests: [] });
}

describe('a copy that is', () => {
  it.each([
    ['fresh is served', 3600, NEW, OLD, 0],
    ['stale is served, and revalidated', STALE, NEW, OLD, 1],
    ['over a week stale waits for the new one', VERY_STALE, NEW, NEW, 1],
    ['over a week stale goes if the service says so', VERY_STALE, MISSING, MISSING, 1],
    ['expired is not served', 61 * 86_400, ERROR, ERROR, 1],
  ])('%s', async (_, age, response, expected, requestCount) => {
    const fixture = await withCopy(age, response);
    expect((await fixture.read()).value).toEqual(expected);
    expect(fixture.requests).toHaveLength(requestCount);
  });

  it('stale is not served to a command before its revalidation', async () => {
    const fixture = await withCopy(STALE, NEW, { waitsForRevalidation: true });
    expect((await fixture.read()).value).toEqual(NEW);
  });

  it("past its value's own shorter TTL is revalidated, with a conditional request", async () => {
    const fixture = await withCopy(60, NEW, { maxTtlOf: () => 60_000 });
    await fixture.read();
    expect(fixture.requests).toEqual([OLD]);
  });

  it('stale and has nothing to show waits for the new one', async () => {
    const fixture = setUp(POOR);
    await fixture.read();
    advance(STALE);
    fixture.response = NEW;
    expect((await fixture.read()).value).toEqual(NEW);
  });

  it('read over the limit is served to that client alone, with no request', async () => {
    const fixture = await withCopy(VERY_STALE, NEW);
    expect(await fixture.read(OVER_LIMIT)).toMatchObject({
      value: OLD,
      error: { failure: 'client-limit' },
      validUntil: 0,
    });
    expect((await fixture.read()).value).toEqual(NEW);
  });

  it('deleted on another replica during a slow failure is not served', async () => {
    const held = gate();
    const fixture = await withCopy(VERY_STALE, () => held.wait().then(() => ERROR));
    const slow = fixture.read();
    await settle();
    await setUp(MISSING, { backend: fixture.backend }).read();
    held.open();
    expect((await slow).value).toEqual(MISSING);
  });
});

it.each([
  ['an error', ERROR],
  ['a response of an unknown form', UNRECOGNIZED],
  ['a poorer response', POOR],
])('a revalidation that gets %s serves the copy with the reason, and writes nothing', async (_, response) => {
  const fixture = await withCopy(VERY_STALE, response);
  const before = new Map(fixture.backend.entries);
  expect(await fixture.read()).toMatchObject({ value: OLD, error: { failure: expect.any(String) } });
  expect(fixture.backend.entries).toEqual(before);
});

it.each([
  ['an error, beside a copy', true, ERROR, 60],
  ['a poorer response', true, POOR, 60],
  ['an error, with nothing to serve', false, ERROR, 5],
  ["a key's or a WebP's error", false, { failure: 'option-failed' }, 60],
  ['a Retry-After', true, () => ({ failure: 'rate-limit', retryAt: Date.now() + 2000 }), 2],
  ['a "not found"', false, MISSING, 600],
  ['a deletion', false, { failure: 'deleted' }, 600],
  ['a response of an unknown form', true, UNRECOGNIZED, 600],
])('%s is remembered for the right time', async (_, hasCopy, response, seconds) => {
  const fixture = hasCopy ? await withCopy(VERY_STALE, response) : setUp(response);
  await fixture.read();
  fixture.response = NEW;
  advance(seconds - 1);
  expect((await fixture.read()).value).not.toEqual(NEW);
  advance(1);
  expect((await fixture.read()).value).toEqual(NEW);
});

it.each([
  ['one of our own limits is not remembered', { failure: 'busy', retryAt: Infinity }, 0],
  ['a failure is forgotten when the clock is set back', MISSING, -86_400],
])('%s', async (_, response, seconds) => {
  const fixture = setUp(response);
  await fixture.read();
  advance(seconds);
  fixture.response = NEW;
  expect((await fixture.read()).value).toEqual(NEW);
});

it('a reader who joins a request in flight is not charged for it', async () => {
  const held = gate();
  const fixture = setUp(() => held.wait().then(() => NEW));
  fixture.read();
  await settle();
  const joining = fixture.read(OVER_LIMIT);
  await settle();
  held.open();
  expect((await joining).value).toEqual(NEW);
});

it('no request is sent if another has finished while the rate limiter was being asked', async () => {
  const [fixture, held] = [setUp(OLD), gate()];
  const slow = fixture.read({ requestCount: 0, consume: held.wait });
  await fixture.read();
  held.open();
  await slow;
  expect(fixture.requests).toHaveLength(1);
});

it.each([
  ['a "not found" with no copy is not stored', MISSING, 0],
  ['a deletion is always stored', { failure: 'deleted' }, 1],
])('%s', async (_, response, stored) => {
  const fixture = setUp(response);
  await fixture.read();
  expect(fixture.backend.entries.size).toBe(stored);
});

it('a "not found" that removed a copy holds while the service fails, after a restart too', async () => {
  const fixture = await withCopy(VERY_STALE, MISSING);
  await fixture.read();
  advance(VERY_STALE);
  expect((await setUp(ERROR, { backend: fixture.backend }).read()).value).toEqual(MISSING);
});
