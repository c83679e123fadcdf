import { DAY, MINUTE, YEAR } from '../util/units.ts';

/** These names are part of stored paths and Redis keys, and must not change. `pause` holds the circuit breakers. */
export const NAMESPACES = [
  'post',
  'friend-links',
  'gist',
  'feed',
  'embed',
  'short-link',
  'domain',
  'image',
  'pause',
] as const;

export type Namespace = (typeof NAMESPACES)[number];

/** The maximum ages that do not depend on CACHE_STALE_SECONDS. */
const FIXED_MAX_AGES = new Map<string, number>([
  ['feed', 5 * MINUTE],
  ['pause', DAY],
  ['domain', YEAR],
]);

/** From CACHE_TTL_SECONDS and CACHE_STALE_SECONDS. */
export interface Retention {
  ttlMs: number;
  staleMs: number;
}

export function maxAgeOf(namespace: string, { ttlMs, staleMs }: Retention): number {
  return FIXED_MAX_AGES.get(namespace) ?? ttlMs + staleMs;
}
