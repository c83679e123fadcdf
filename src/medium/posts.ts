import { type PostAddress, postKey } from '../address/post.ts';
import type { Post } from '../article/post.ts';
import type { Admit } from '../cache/allowance.ts';
import { type Cache, type Entry, isFresh } from '../cache/cache.ts';
import { Flights } from '../cache/flights.ts';
import { type Failure, failed, isAbsence, isRefusal } from '../failure.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { MINUTE } from '../units.ts';
import type { Api } from './api.ts';
import type { Feeds } from './feeds.ts';

const ABSENCE_LIFETIME = 10 * MINUTE;
/** The longest that a makeshift copy is served before the API is tried again. */
const RETRY_INTERVAL = MINUTE;

export interface Copy {
  post: Post;
  fetchedAt: number;
  /** The last try to refresh it failed. */
  isKept?: boolean;
}

type Known = Copy | Failure;
type Found = Entry<Known> | Failure;

interface Needs {
  api: Api;
  feeds: Feeds;
  cache: Cache<Known>;
  monitor: Monitor;
}

/** The best copy of a post that there is: a fresh one, an expired one, or one from its feed. */
export class Posts {
  readonly #needs: Needs;
  readonly #flights = new Flights<Found>();

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  /** `admit` is asked only when this request would be the cause of one to Medium. */
  async get(address: PostAddress, admit: Admit): Promise<Entry<Copy> | Failure> {
    const found = await this.#find(address, admit);
    if (failed(found)) return found;
    const { value, storedAt, freshUntil, keepUntil } = found;
    return failed(value) ? value : { value, storedAt, freshUntil, keepUntil };
  }

  async #find(address: PostAddress, admit: Admit): Promise<Found> {
    const { api, cache, monitor } = this.#needs;
    const key = postKey(address);
    const old = await cache.get(key);
    if (old && isFresh(old)) return old;

    const refresh = (): Promise<Found> => this.#flights.join(key, () => this.#refresh(address, old));
    const admitted = async (): Promise<Found> => (this.#flights.has(key) ? refresh() : ((await admit()) ?? refresh()));
    if (!old || failed(old.value)) {
      const found = await admitted();
      // Another reader's address may have named no feed, where this one does.
      return failed(found) && isRefusal(found) ? ((await this.#fromFeed(address, found, admit)) ?? found) : found;
    }
    // During a pause the refresh fails at once, and the reader should see the note that says so.
    if (api.isPaused) return refresh();
    admitted().catch((error) => monitor.bug(error));
    return old;
  }

  async #refresh(address: PostAddress, old: Entry<Known> | undefined): Promise<Found> {
    const { api, cache } = this.#needs;
    const key = postKey(address);
    const result = await api.post(address);
    if (!failed(result)) return cache.set(key, { post: result, fetchedAt: Date.now() });
    // The absence is kept as long as the copy would have been, or another replica could bring that copy back.
    if (isAbsence(result))
      return cache.set(key, result, { freshMs: ABSENCE_LIFETIME, keepUntil: keepAbsenceUntil(old) });
    if (!old || failed(old.value)) return result;
    return cache.set(key, { ...old.value, isKept: true }, { freshMs: untilRetry(result), keepUntil: old.keepUntil });
  }

  async #fromFeed(address: PostAddress, refusal: Failure, admit: Admit): Promise<Found | undefined> {
    const { feeds, cache } = this.#needs;
    const turnedAway = address.owner ? await admit() : undefined;
    if (turnedAway) return turnedAway;
    const post = await feeds.post(address);
    return post && cache.set(postKey(address), { post, fetchedAt: Date.now() }, { freshMs: untilRetry(refusal) });
  }
}

function keepAbsenceUntil(old: Entry<Known> | undefined): number {
  return Math.max(old?.keepUntil ?? 0, Date.now() + ABSENCE_LIFETIME);
}

function untilRetry({ retryAt = Infinity }: Failure): number {
  return Math.min(retryAt - Date.now(), RETRY_INTERVAL);
}
