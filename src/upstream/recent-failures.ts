import { LRUCache } from 'lru-cache';
import { type Failure, isAbsence, isServiceFailure } from '../util/failure.ts';
import { MINUTE, SECOND } from '../util/units.ts';

export const NOT_FOUND_TTL_MS = 10 * MINUTE;
const BACKOFF_MS = MINUTE;
/** A reader who gets an error page will soon reload it. */
const SHORT_BACKOFF_MS = 5 * SECOND;

/** Remembers each key's last failure for a while. It is held in memory only, so no failure can replace or evict a copy. */
export class RecentFailures {
  readonly #byKey = new LRUCache<string, { failure: Failure; since: number; until: number }>({ max: 2000 });

  get(key: string): Failure | undefined {
    const recent = this.#byKey.get(key);
    const now = Date.now();
    // The first comparison ends the wait if the clock is set back.
    return recent && recent.since <= now && now < recent.until ? recent.failure : undefined;
  }

  add(key: string, failure: Failure, hasCopy: boolean): void {
    const until = retryTimeOf(failure, hasCopy);
    if (until) this.#byKey.set(key, { failure, since: Date.now(), until });
  }
}

/** Undefined for one of our own limits, which says nothing about the key. */
function retryTimeOf(failure: Failure, hasCopy: boolean): number | undefined {
  if (isAbsence(failure)) return Date.now() + NOT_FOUND_TTL_MS;
  if (!isServiceFailure(failure)) return undefined;
  // When a Friend Link's key or a WebP fails, the preview or the original format is served.
  const hasFallback = hasCopy || failure.failure === 'option-failed';
  return failure.retryAt ?? Date.now() + (hasFallback ? BACKOFF_MS : SHORT_BACKOFF_MS);
}
