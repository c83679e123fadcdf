import { setTimeout as sleep } from 'node:timers/promises';
import { Cache, type CacheOptions } from '../cache/cache.ts';
import type { Entry } from '../cache/policy.ts';
import type { Feeds } from '../medium/feed/feeds.ts';
import { BULK_REQUESTER } from '../upstream/rate-limiter.ts';
import { type Failure, isAbsence, isFailure, isOwnLimit, publishedKind } from '../util/failure.ts';
import { MINUTE, SECOND } from '../util/units.ts';
import type { FeedCopies } from './feed-copies.ts';

/** Medium has been seen to answer a quick run of feeds with errors. */
const PAUSE_BETWEEN_READS_MS = 10 * SECOND;
const IDLE_MS = MINUTE;

const NOWHERE_TO_KEEP =
  'FOLLOW is set without CACHE_DIR or REDIS_URL, so its posts are kept in memory only, and a restart loses them.';

/** Reads the feeds in FOLLOW once an hour, so that their posts are cached before they leave the ten newest. */
export class Follower {
  /** The feeds' names, in the order of their next turns. */
  readonly #queue: Set<string>;
  /** Tells other replicas, and the next start, when each feed was last read. */
  readonly #storedReads: Cache<object>;
  /** The same for this process, since the cache may evict an entry. */
  readonly #lastReads = new Map<string, Entry<object>>();
  readonly #failing = new Set<string>();
  readonly #stopping = new AbortController();

  constructor(
    names: string[],
    private readonly feeds: Feeds,
    private readonly feedCopies: FeedCopies,
    private readonly caches: CacheOptions,
  ) {
    this.#queue = new Set(names);
    this.#storedReads = new Cache({ namespace: 'follow' }, caches);
    const help = 'Feeds in FOLLOW whose last read failed';
    caches.monitor.metrics?.addGauge('followed_feeds_failing', help, (gauge) => gauge.set(this.#failing.size));
  }

  /** Resolves once `stop` has been called. */
  async run(): Promise<void> {
    if (this.#queue.size === 0) return;
    const { backends, monitor } = this.caches;
    if (backends.length === 0) monitor.warn(NOWHERE_TO_KEEP);

    const { signal } = this.#stopping;
    while (!signal.aborted) {
      const hasRead = await this.readNext().catch((error) => monitor.bug(error));
      // The sleep rejects only when it is aborted, which ends the loop.
      await sleep(hasRead ? PAUSE_BETWEEN_READS_MS : IDLE_MS, undefined, { signal }).catch(() => {});
    }
  }

  stop(): void {
    this.#stopping.abort();
  }

  /** Reads the first feed that is due, and resolves to whether there was one that could be read. */
  async readNext(): Promise<boolean> {
    const name = await this.#findDue();
    if (!name) return false;
    const breakerFailure = await this.feeds.cached.service.checkBreaker();
    if (breakerFailure) return false;

    // The read is recorded first, so that neither a crash nor another replica repeats it.
    await this.#recordRead(name);
    const feed = await this.feeds.readNamed(name, BULK_REQUESTER);
    if (isFailure(feed) && isOwnLimit(feed)) {
      this.#forgetRead(name);
      return false;
    }

    this.#queue.delete(name);
    this.#queue.add(name);
    if (isFailure(feed)) {
      this.#reportFailure(name, feed);
    } else {
      this.#failing.delete(name);
      await this.feedCopies.cacheAll(feed);
    }
    return true;
  }

  async #findDue(): Promise<string | undefined> {
    for (const name of this.#queue) {
      if (this.#isRecent(this.#lastReads.get(name))) continue;
      if (!this.#isRecent(await this.#storedReads.get(name))) return name;
    }
    return undefined;
  }

  #isRecent(read: Entry<object> | undefined): boolean {
    return read !== undefined && this.#storedReads.freshnessOf(read) === 'fresh';
  }

  async #recordRead(name: string): Promise<void> {
    const read = { value: {}, requestedAt: Date.now() };
    this.#lastReads.set(name, read);
    await this.#storedReads.put(name, read);
  }

  /** Gives a feed its turn back, when Medium was never asked for it. */
  #forgetRead(name: string): void {
    this.#lastReads.delete(name);
    this.#storedReads.delete(name);
  }

  #reportFailure(name: string, failure: Failure): void {
    this.#failing.add(name);
    const problem = isAbsence(failure) ? 'Medium has no such feed' : `it could not be read (${publishedKind(failure)})`;
    this.caches.monitor.warn(`FOLLOW has ${name}, but ${problem}. It is tried again in an hour.`, { feed: name });
  }
}
