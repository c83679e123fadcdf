import { beforeEach, expect, it, vi } from 'vitest';
import { parseConfig } from '../../src/config/settings.ts';
import { CircuitBreaker } from '../../src/upstream/circuit-breaker.ts';
import { createBreaker } from '../../src/upstream/upstream.ts';
import { fakeClock, gate } from '../support/instance.ts';
import { MapBackend, settle } from '../support/simulation.ts';

const OK = { text: 'ok' };
const CHALLENGE = { failure: 'challenge' };
const ERROR = { failure: 'server-error' };
const BARE_403 = { failure: 'bare-403' };

let advance = null;
beforeEach(() => {
  advance = fakeClock();
});

const newBreaker = (...backends) => new CircuitBreaker({ storageKey: 'medium', backends, failureThreshold: 3 });
const secondsOpen = ({ openFailure }) => (openFailure ? (openFailure.retryAt - Date.now()) / 1000 : 0);

/** Runs one request for each key, all with the same result. */
async function run(breaker, keys, result) {
  for (const key of keys) await breaker.run(key, async () => result);
  return breaker;
}

it.each([
  ['one challenge', 'a', CHALLENGE, 60],
  ['one 429', 'a', { failure: 'rate-limit' }, 60],
  ['one block page', 'a', { failure: 'firewall' }, 60],
  ['errors for three things', 'abc', ERROR, 60],
  ['bare 403s for three things', 'abc', BARE_403, 60],
  ['errors for two things', 'abab', ERROR, 0],
  ['time-outs for one thing', 'aaaa', { failure: 'timeout' }, 0],
  ['bare 403s for one thing', 'aaaa', BARE_403, 0],
  ['things that do not exist', 'abcd', { failure: 'missing' }, 0],
  ['things that are too large', 'abcd', { failure: 'too-large' }, 0],
  ['errors that a key or a WebP may have caused', 'abcd', { failure: 'option-failed' }, 0],
  ['our own limit', 'abcd', { failure: 'allowance-spent' }, 0],
])('after %s it is open for the right time', async (_, keys, result, seconds) => {
  expect(secondsOpen(await run(newBreaker(), keys, result))).toBe(seconds);
});

it.each([
  ['a good response', OK, 0],
  ['a "not found"', { failure: 'missing' }, 0],
  ['our own limit', { failure: 'allowance-spent' }, 60],
])('%s between errors', async (_, between, seconds) => {
  const breaker = await run(newBreaker(), 'ab', ERROR);
  await run(breaker, 'x', between);
  expect(secondsOpen(await run(breaker, 'c', ERROR))).toBe(seconds);
});

it('while it is open, a request is not sent, and fails with the time to retry', async () => {
  const breaker = await run(newBreaker(), 'a', CHALLENGE);
  expect(await breaker.run('b', () => expect.unreachable())).toEqual({ ...CHALLENGE, retryAt: Date.now() + 60_000 });
});

it.each([
  ['refusals', CHALLENGE, [60, 120, 240, 480, 960, 1800, 1800]],
  ['errors', ERROR, [60, 120, 240, 240]],
])('each probe that meets %s doubles the time, up to a limit', async (_, result, expected) => {
  const breaker = await run(newBreaker(), 'ab', ERROR);
  const times = [];
  for (const index of expected.keys()) {
    times.push(secondsOpen(await run(breaker, [`probe ${index}`], result)));
    advance(times.at(-1));
  }
  expect(times).toEqual(expected);
});

it('a probe for a thing that is known to fail does not open it again', async () => {
  const breaker = await run(newBreaker(), 'abc', ERROR);
  advance(60);
  expect(secondsOpen(await run(breaker, 'a', ERROR))).toBe(0);
});

it('a good probe starts the doubling afresh', async () => {
  const breaker = await run(newBreaker(), 'a', CHALLENGE);
  advance(60);
  await run(breaker, 'a', OK);
  expect(secondsOpen(await run(breaker, 'a', CHALLENGE))).toBe(60);
});

it.each([
  ['a refusal', CHALLENGE, 60],
  ['an error', ERROR, 60],
  ['a success', OK, 60],
  ['a longer Retry-After', { failure: 'rate-limit', retryAfter: 500 }, 500],
  ['a shorter Retry-After', { failure: 'rate-limit', retryAfter: 5 }, 60],
])('%s for a request that was already in flight', async (_, late, seconds) => {
  const [breaker, held] = [await run(newBreaker(), 'xy', ERROR), gate()];
  const retryAt = late.retryAfter && Date.now() + late.retryAfter * 1000;
  const inFlight = breaker.run('a', () => held.wait().then(() => ({ ...late, retryAt })));
  await run(breaker, 'b', CHALLENGE);
  held.open();
  await inFlight;
  expect(secondsOpen(breaker)).toBe(seconds);
  advance(seconds);
  expect(secondsOpen(await run(breaker, 'c', CHALLENGE))).toBe(120);
});

async function breakerWithProbe(failure) {
  const [breaker, held] = [await run(newBreaker(), 'abc', failure), gate()];
  advance(60);
  breaker.run('probe', () => held.wait().then(() => OK));
  return { breaker, finishProbe: held.open };
}

it.each([CHALLENGE, ERROR])('after $failure, other requests wait for the probe', async (failure) => {
  const { breaker, finishProbe } = await breakerWithProbe(failure);
  const sent = [];
  const waiting = breaker.run('other', async () => sent.push('other') && OK);
  await settle();
  expect(sent).toEqual([]);
  finishProbe();
  expect(await waiting).toBe(OK);
});

it('after a probe that decides nothing, the waiting requests go together', async () => {
  const [breaker, sent] = [await run(newBreaker(), 'abc', ERROR), []];
  advance(60);
  breaker.run('a', async () => ERROR);
  for (const key of 'xy') breaker.run(key, () => sent.push(key) && gate().wait());
  await settle();
  expect(sent).toEqual(['x', 'y']);
});

it('a probe that throws does not block later requests', async () => {
  const breaker = await run(newBreaker(), 'a', CHALLENGE);
  advance(60);
  await breaker.run('a', () => Promise.reject(new Error())).catch(() => {});
  expect(await breaker.run('a', async () => OK)).toBe(OK);
});

it.each([
  ['a refusal reaches', CHALLENGE, 0, 'challenge'],
  ['bare 403s, as a kind that older releases know, reach', BARE_403, 0, 'firewall'],
  ['errors do not reach', ERROR, 0, undefined],
  ['an expired refusal does not reach', CHALLENGE, 60, undefined],
  ['a refusal dated by a wrong clock does not reach', CHALLENGE, -2 * 86_400, undefined],
])('%s another process', async (_, failure, seconds, expected) => {
  const backend = new MapBackend();
  await run(newBreaker(backend), 'abc', failure);
  advance(seconds);
  expect((await newBreaker(new MapBackend(), backend).check())?.failure).toBe(expected);
});

it('the request that opens it also fails with the time to retry', async () => {
  expect(await newBreaker().run('a', async () => CHALLENGE)).toEqual({ ...CHALLENGE, retryAt: Date.now() + 60_000 });
});

it('a stored refusal expires when the breaker is half-open', async () => {
  const backend = new MapBackend();
  const set = vi.spyOn(backend, 'set');
  await run(newBreaker(backend), 'a', CHALLENGE);
  expect(set.mock.lastCall.at(-1).expiresAt).toBe(Date.now() + 60_000);
});

it('finding no stored refusal does not reset the doubling', async () => {
  const backend = new MapBackend();
  const breaker = await run(newBreaker(backend), 'a', CHALLENGE);
  advance(60);
  backend.entries.clear();
  await breaker.check();
  expect(secondsOpen(await run(breaker, 'a', CHALLENGE))).toBe(120);
});

it('a stored refusal that has expired does not lengthen the next one', async () => {
  const backend = new MapBackend();
  await run(newBreaker(backend), 'a', CHALLENGE);
  advance(60);
  const breaker = newBreaker(backend);
  await breaker.check();
  expect(secondsOpen(await run(breaker, 'a', CHALLENGE))).toBe(60);
});

it('a Retry-After of a whole day is obeyed', async () => {
  expect(secondsOpen(await run(newBreaker(), 'a', { ...CHALLENGE, retryAt: Date.now() + 86_400_000 }))).toBe(86_400);
});

it.each([
  ['github-api', { GITHUB_PERSONAL_ACCESS_TOKEN: 'new' }, undefined],
  ['medium', { GITHUB_PERSONAL_ACCESS_TOKEN: 'new' }, 'challenge'],
  ['medium', { USER_AGENT: 'Offprint at read.example.org' }, undefined],
  ['medium', { HTTPS_PROXY: 'http://127.0.0.1:1' }, undefined],
])('a stored breaker of %s, after a restart with %j', async (service, env, expected) => {
  const backends = [new MapBackend()];
  await run(createBreaker(service, parseConfig({}), backends), 'a', CHALLENGE);
  expect((await createBreaker(service, parseConfig(env), backends).check())?.failure).toBe(expected);
});
