// The cache's rules, as pure functions. docs/architecture.md has the guarantees that they keep.
import { isFailure } from '../util/failure.ts';
import { MINUTE, WEEK } from '../util/units.ts';

/** What was learnt, and when the request for it was sent. Nothing else is recorded. */
export interface Entry<T> {
  value: T;
  requestedAt: number;
}

export interface Lifetimes {
  /** An entry is fresh up to this age. */
  ttlMs: number;
  /** An entry is expired from this age. */
  maxAgeMs: number;
}

export type Freshness = 'fresh' | 'stale-while-revalidate' | 'stale-if-error' | 'expired';

/** How far the clocks of two replicas may differ. */
const CLOCK_SKEW_MS = MINUTE;

export function freshnessOf({ requestedAt }: Entry<unknown>, now: number, { ttlMs, maxAgeMs }: Lifetimes): Freshness {
  if (isFromWrongClock(requestedAt, now)) return 'stale-if-error';
  const age = Math.max(0, now - requestedAt);
  if (age >= maxAgeMs) return 'expired';
  if (age < ttlMs) return 'fresh';
  return age < ttlMs + WEEK ? 'stale-while-revalidate' : 'stale-if-error';
}

/**
 * Decides every write. The value with the higher rank wins, so that a poor response never replaces a good copy.
 * Between equal ranks, the later request wins.
 */
export function merge<E extends Entry<object>>(
  cached: E,
  incoming: E,
  now: number,
  rank: (value: E['value']) => number,
): E {
  const rankDifference = rank(incoming.value) - rank(cached.value);
  if (rankDifference !== 0) return rankDifference > 0 ? incoming : cached;
  return isNewer(cached, incoming, now) ? cached : incoming;
}

/** Whether `entry` is strictly later knowledge than `other`. Within one millisecond, a deletion counts as later. */
function isNewer(entry: Entry<object>, other: Entry<object>, now: number): boolean {
  const isMisdated = isFromWrongClock(entry.requestedAt, now);
  if (isMisdated !== isFromWrongClock(other.requestedAt, now)) return !isMisdated;
  if (entry.requestedAt !== other.requestedAt) return entry.requestedAt > other.requestedAt;
  return isFailure(entry.value) && !isFailure(other.value);
}

/** Trusting a date in the future would keep an entry fresh, and safe from edits and deletions, until that date. */
function isFromWrongClock(requestedAt: number, now: number): boolean {
  return requestedAt > now + CLOCK_SKEW_MS;
}
