import { DAY, HOUR, MEGABYTE, MINUTE, YEAR } from '../util/units.ts';
import type { Lifetimes } from './policy.ts';

interface Lifetime {
  /** In place of CACHE_TTL_SECONDS. */
  ttlMs?: number;
  /** In place of CACHE_STALE_SECONDS. */
  staleMs?: number;
}

/** These names are part of stored paths and Redis keys, and must not change. `pause` holds the circuit breakers. */
const LIFETIMES = {
  post: {},
  'friend-links': {},
  gist: {},
  // These three never change, but can be removed.
  image: { ttlMs: 30 * DAY },
  embed: { ttlMs: 30 * DAY },
  'short-link': { ttlMs: 30 * DAY },
  domain: { ttlMs: YEAR },
  // A stale feed would hide a post that was published since.
  feed: { ttlMs: 5 * MINUTE, staleMs: 0 },
  // When each feed in FOLLOW was last read. It is not read again while its entry is fresh.
  follow: { ttlMs: HOUR, staleMs: 0 },
  pause: { ttlMs: DAY, staleMs: 0 },
} satisfies Record<string, Lifetime>;

export type Namespace = keyof typeof LIFETIMES;

export const NAMESPACES = Object.keys(LIFETIMES) as Namespace[];

/** From CACHE_TTL_SECONDS and CACHE_STALE_SECONDS. */
export type Retention = Required<Lifetime>;

export function lifetimesOf(namespace: Namespace, retention: Retention): Lifetimes {
  const { ttlMs, staleMs } = { ...retention, ...LIFETIMES[namespace] };
  return { ttlMs, maxAgeMs: ttlMs + staleMs };
}

/** A larger gist is a notebook with its pictures. */
const MAX_USUAL_GIST_BYTES = MEGABYTE / 2;

/** Pictures take the room of hundreds of posts. So they are evicted first from the folder, and stay out of Redis. */
export function holdsPictures(namespace: Namespace, bytes: number): boolean {
  return namespace === 'image' || (namespace === 'gist' && bytes > MAX_USUAL_GIST_BYTES);
}
