import { describe, expect, it } from 'vitest';
import { freshnessOf, merge } from '../../src/cache/policy.ts';
import { DAY, HOUR, MINUTE, WEEK } from '../../src/util/units.ts';

const NOW = Date.UTC(2026, 0, 1);

describe('an entry', () => {
  it.each([
    ['just under the TTL', HOUR - 1, 'fresh'],
    ['at the TTL', HOUR, 'stale-while-revalidate'],
    ['just under a week more', HOUR + WEEK - 1, 'stale-while-revalidate'],
    ['at a week more', HOUR + WEEK, 'stale-if-error'],
    ['just under the maximum age', 30 * DAY - 1, 'stale-if-error'],
    ['at the maximum age', 30 * DAY, 'expired'],
    ['from a clock that is a minute ahead', -MINUTE, 'fresh'],
    ['from a clock that is further ahead', -MINUTE - 1, 'stale-if-error'],
  ])('%s', (_, age, expected) => {
    expect(freshnessOf({ requestedAt: NOW - age }, NOW, { ttlMs: HOUR, maxAgeMs: 30 * DAY })).toBe(expected);
  });

  it('is never fresh with a TTL of 0, even from a clock that is slightly ahead', () => {
    expect(freshnessOf({ requestedAt: NOW + 1 }, NOW, { ttlMs: 0, maxAgeMs: DAY })).toBe('stale-while-revalidate');
  });
});

describe('merge', () => {
  const copy = (age, rank = 1) => ({ value: { rank }, requestedAt: NOW - age });
  const deletion = (age) => ({ value: { failure: 'deleted', rank: 1 }, requestedAt: NOW - age });
  const winnerOf = (cached, incoming) => merge(cached, incoming, NOW, ({ rank }) => rank);

  it.each([
    ['an edit beats the copy before it', copy(1), copy(2)],
    ['a deletion beats the copy before it', deletion(1), copy(2)],
    ['a republished post beats its deletion', copy(1), deletion(2)],
    ['a deletion beats a copy of the same millisecond', deletion(1), copy(1)],
    ['a higher rank beats a later request', copy(DAY, 2), copy(0, 1)],
    ['any real date beats one in the future', copy(DAY), copy(-DAY)],
    ['of two dates in the future, the later wins', copy(-2 * DAY), copy(-DAY)],
  ])('%s, in either order', (_, winner, loser) => {
    expect(winnerOf(winner, loser)).toBe(winner);
    expect(winnerOf(loser, winner)).toBe(winner);
  });

  it.each([
    ['copies', copy],
    ['deletions', deletion],
  ])('of two equal %s, the incoming one wins', (_, make) => {
    const incoming = make(1);
    expect(winnerOf(make(1), incoming)).toBe(incoming);
  });
});
