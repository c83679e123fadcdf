import { beforeEach, describe, expect, it } from 'vitest';
import { Dependencies } from '../../src/cache/dependencies.ts';
import { parseConfig } from '../../src/config/settings.ts';
import { INTERNAL_CLIENT } from '../../src/upstream/rate-limiter.ts';
import { EMPTY_RANK, TOP_RANK } from '../../src/upstream/resource.ts';
import { Upstream } from '../../src/upstream/upstream.ts';
import { fakeClock, gate } from '../support/instance.ts';
import { cacheOptions, MapBackend, OVER_LIMIT, settle } from '../support/simulation.ts';

const [OLD, NEW, POOR] = [{ text: 'old' }, { text: 'new' }, { text: 'poor' }];
const ERROR = { failure: 'server-error' };
const MISSING = { failure: 'missing' };
const [STALE, VERY_STALE] = [7 * 3600, 30 * 86_400];

let advance = null;
beforeEach(() => {
  advance = fakeClock();
});

/** A resource whose service responds with `response`, which may be a function. */
function setUp(rules, { backend = new MapBackend(), waitsForRevalidation = false } = {}) {
  const caches = cacheOptions({ backends: [backend] });
  const upstream = new Upstream({
    config: parseConfig({}),
    http: { timeoutMs: 8000 },
    caches,
    limiters: {},
    waitsForRevalidation,
  });
  const fixture = { backend, response: OLD, requests: [] };
  fixture.resource = upstream.cached({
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
  fixture.read = async (context) => {
    const result = await fixture.resource.read('key', { client: INTERNAL_CLIENT, ...context });
    await settle();
    return result;
  };
  return fixture;
}

async function withCopy(ageSeconds, response, ...args) {
  const fixture = setUp(...args);
  await fixture.read();
  advance(ageSeconds);
  return Object.assign(fixture, { response, requests: [] });
}

describe('a copy', () => {
  it.each([
    ['fresh is served', 3600, NEW, OLD, 0],
    ['stale is served, and revalidated', STALE, NEW, OLD, 1],
    ['over a week stale waits for the new one', VERY_STALE, NEW, NEW, 1],
    ['over a week stale is served if the service fails', VERY_STALE, ERROR, OLD, 1],
    ['over a week stale goes if the service says so', VERY_STALE, MISSING, MISSING, 1],
    ['expired is not served', 61 * 86_400, ERROR, ERROR, 1],
  ])('that is %s', async (_, age, response, expected, requestCount) => {
    const fixture = await withCopy(age, response);
    expect((await fixture.read()).value).toEqual(expected);
    expect(fixture.requests).toHaveLength(requestCount);
  });

  it('that is stale is not served to a command before its revalidation', async () => {
    const fixture = await withCopy(STALE, NEW, {}, { waitsForRevalidation: true });
    expect((await fixture.read()).value).toEqual(NEW);
  });

  it("is stale once its value's own shorter TTL is over", async () => {
    const fixture = await withCopy(60, NEW, { maxTtlOf: () => 60_000 });
    await fixture.read();
    expect(fixture.requests).toHaveLength(1);
  });

  it('replaces an earlier deletion, for a resource that has no ranks', async () => {
    const fixture = Object.assign(setUp({ rankOf: undefined }), { response: { failure: 'deleted' } });
    await fixture.read();
    advance(600);
    fixture.response = NEW;
    expect(await fixture.resource.get('key')).toEqual(NEW);
  });

  it('that is newer than a slow "not found" is served with no error', async () => {
    const { resource } = await withCopy(1, NEW);
    const result = await resource.record('key', { value: MISSING, requestedAt: Date.now() - 5000 });
    expect([result.value, result.error]).toEqual([OLD, undefined]);
  });

  it('that is stale and has nothing to show waits for the new one', async () => {
    const fixture = Object.assign(setUp(), { response: POOR });
    await fixture.read();
    advance(STALE);
    fixture.response = NEW;
    expect((await fixture.read()).value).toEqual(NEW);
  });

  it('is passed to the revalidation, for a conditional request', async () => {
    const fixture = await withCopy(STALE, NEW);
    await fixture.read();
    expect(fixture.requests).toEqual([OLD]);
  });

  it('is served with the error to a client over its limit, and no request is sent', async () => {
    const fixture = await withCopy(VERY_STALE, NEW);
    expect(await fixture.read({ client: OVER_LIMIT })).toMatchObject({
      value: OLD,
      error: { failure: 'client-limit' },
    });
    expect((await fixture.read()).value).toEqual(NEW);
  });

  it('is not served after a slow failure, if another replica has seen its deletion meanwhile', async () => {
    const held = gate();
    const fixture = await withCopy(VERY_STALE, () => held.wait().then(() => ERROR));
    const slow = fixture.read();
    await settle();
    await Object.assign(setUp({}, fixture), { response: MISSING }).read();
    held.open();
    expect((await slow).value).toEqual(MISSING);
  });
});

describe.each([
  ['an error', ERROR, 60],
  ['a response of an unknown form', { ...MISSING, isAmbiguous: true }, 60],
  ['a poorer response', POOR, 6 * 3600],
])('a revalidation that gets %s', (_, response, backOffSeconds) => {
  it('serves the copy, with the reason', async () => {
    const fixture = await withCopy(VERY_STALE, response);
    expect(await fixture.read()).toMatchObject({ value: OLD, error: { failure: expect.any(String) } });
  });

  it('writes nothing', async () => {
    const fixture = await withCopy(VERY_STALE, response);
    const before = new Map(fixture.backend.entries);
    await fixture.read();
    expect(fixture.backend.entries).toEqual(before);
  });

  it('is not repeated until the back-off is over', async () => {
    const fixture = await withCopy(STALE, response);
    const counts = [];
    for (const seconds of [0, backOffSeconds - 1, 1]) {
      advance(seconds);
      await fixture.read();
      counts.push(fixture.requests.length);
    }
    expect(counts).toEqual([1, 1, 2]);
  });

  it('is reported while the next one runs, and forgotten once that succeeds', async () => {
    const fixture = await withCopy(STALE, response);
    await fixture.read();
    advance(backOffSeconds);
    fixture.response = NEW;
    expect((await fixture.read()).error).toBeDefined();
    advance(STALE);
    expect((await fixture.read()).error).toBeUndefined();
  });
});

it.each([
  ['is retried at once', undefined, 2],
  ['is not, if the resource always backs off', () => true, 1],
])('a failure with no copy %s', async (_, alwaysBacksOff, requestCount) => {
  const fixture = Object.assign(setUp({ alwaysBacksOff }), { response: ERROR });
  await fixture.read();
  expect((await fixture.read()).value).toEqual(ERROR);
  expect(fixture.requests).toHaveLength(requestCount);
});

it("a short Retry-After is not lengthened by the key's back-off", async () => {
  const fixture = await withCopy(VERY_STALE, () => ({ failure: 'rate-limit', retryAt: Date.now() + 2000 }));
  await fixture.read();
  advance(2);
  fixture.response = NEW;
  expect((await fixture.read()).value).toEqual(NEW);
});

it('a back-off ends when the clock is set back', async () => {
  const fixture = await withCopy(VERY_STALE, ERROR);
  await fixture.read();
  advance(-86_400);
  fixture.response = NEW;
  expect((await fixture.read()).value).toEqual(NEW);
});

it("a back-off ends with another replica's newer copy", async () => {
  const fixture = await withCopy(VERY_STALE, ERROR, { maxTtlOf: () => 1000 });
  await fixture.read();
  advance(1);
  await Object.assign(setUp({}, fixture), { response: NEW }).read();
  advance(2);
  expect((await fixture.read()).error).toBeUndefined();
});

it('a back-off outlasts a slow response to an earlier request', async () => {
  const fixture = await withCopy(VERY_STALE, ERROR, { maxTtlOf: () => 1000 });
  await fixture.read();
  await fixture.resource.record('key', { value: NEW, requestedAt: Date.now() - 5000 });
  await fixture.read();
  expect(fixture.requests).toHaveLength(1);
});

it.each([
  ['many keys open the circuit breaker', undefined, true],
  ['many keys of one subject do not', () => 'one image', false],
])('errors for %s', async (_, subject, isOpen) => {
  const { resource } = Object.assign(setUp({ subject }), { response: ERROR });
  for (let n = 0; n < 10; n += 1) await resource.get(`key ${n}`);
  expect(resource.service.breaker.openFailure !== undefined).toBe(isOpen);
});

it('a reader who joins a request in flight is not charged for it', async () => {
  const held = gate();
  const fixture = Object.assign(setUp(), { response: () => held.wait().then(() => NEW) });
  fixture.read();
  await settle();
  const joining = fixture.read({ client: OVER_LIMIT });
  await settle();
  held.open();
  expect((await joining).value).toEqual(NEW);
});

it('no request is sent if another has finished while the rate limiter was being asked', async () => {
  const [fixture, held] = [setUp(), gate()];
  const slow = fixture.read({ client: { requestCount: 0, consume: held.wait } });
  await fixture.read();
  held.open();
  await slow;
  expect(fixture.requests).toHaveLength(1);
});

describe('a "not found"', () => {
  it.each([
    ['with no copy is not stored', MISSING, {}, 0],
    ['is stored if other keys hold copies', MISSING, { hasRelatedCopies: async () => true }, 1],
    ['that says "deleted" is always stored', { failure: 'deleted' }, {}, 1],
  ])('%s', async (_, response, rules, stored) => {
    const fixture = Object.assign(setUp(rules), { response });
    await fixture.read();
    expect(fixture.backend.entries.size).toBe(stored);
  });

  it.each([MISSING, { failure: 'deleted' }])('(%j) is believed for ten minutes', async (response) => {
    const fixture = Object.assign(setUp(), { response });
    await fixture.read();
    fixture.response = NEW;
    advance(599);
    expect((await fixture.read()).value).toEqual(response);
    advance(1);
    expect((await fixture.read()).value).toEqual(NEW);
  });

  it.each([
    [599, MISSING],
    [600, undefined],
  ])('with no copy, after %i s, is known as %j', async (seconds, expected) => {
    const fixture = Object.assign(setUp(), { response: MISSING });
    await fixture.read();
    advance(seconds);
    expect((await fixture.resource.peek('key'))?.value).toEqual(expected);
  });

  it('with no copy is forgotten when the clock is set back', async () => {
    const fixture = Object.assign(setUp(), { response: MISSING });
    await fixture.read();
    advance(-86_400);
    fixture.response = NEW;
    expect((await fixture.read()).value).toEqual(NEW);
  });

  it('with no copy is forgotten after ten minutes, even while the service fails', async () => {
    const fixture = Object.assign(setUp(), { response: MISSING });
    await fixture.read();
    fixture.response = ERROR;
    advance(600);
    expect((await fixture.read()).value).toEqual(ERROR);
  });

  it('that removed a copy holds while the service fails, after a restart too', async () => {
    const fixture = await withCopy(VERY_STALE, MISSING);
    await fixture.read();
    advance(VERY_STALE);
    expect((await Object.assign(setUp({}, fixture), { response: ERROR }).read()).value).toEqual(MISSING);
  });
});

describe('what is made from a read', () => {
  async function dependenciesOf(fixture, client = INTERNAL_CLIENT) {
    const dependencies = new Dependencies();
    await fixture.read({ client, dependencies });
    return dependencies;
  }

  it.each([
    ['a fresh copy lasts until the copy is stale', 3600, NEW, INTERNAL_CLIENT, 5 * 3600],
    ['a copy that could not be revalidated lasts 30 s', VERY_STALE, ERROR, INTERNAL_CLIENT, 30],
    ['a copy that is being revalidated lasts 30 s', STALE, () => gate().wait(), INTERNAL_CLIENT, 30],
  ])('%s', async (_, age, response, client, seconds) => {
    const dependencies = await dependenciesOf(await withCopy(age, response), client);
    advance(seconds - 1);
    expect(dependencies.areCurrent).toBe(true);
    advance(1);
    expect(dependencies.areCurrent).toBe(false);
  });

  it('a failure with no copy lasts 30 s', async () => {
    const dependencies = await dependenciesOf(Object.assign(setUp(), { response: ERROR }));
    expect(dependencies.expiresAt - Date.now()).toBe(30_000);
  });

  it.each([
    ['the revalidation succeeds', STALE, NEW, INTERNAL_CLIENT],
    ['the revalidation fails', STALE, ERROR, INTERNAL_CLIENT],
    ['its client was over the limit', VERY_STALE, NEW, OVER_LIMIT],
  ])('is outdated once %s', async (_, age, response, client) => {
    expect((await dependenciesOf(await withCopy(age, response), client)).areCurrent).toBe(false);
  });
});
