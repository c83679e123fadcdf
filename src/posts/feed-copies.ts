import { LRUCache } from 'lru-cache';
import type { Post } from '../article/post.ts';
import type { CacheOptions } from '../cache/cache.ts';
import type { Entry } from '../cache/policy.ts';
import type { Feed, Feeds } from '../medium/feed/feeds.ts';
import { type CachedResource, resultAfterFailure } from '../upstream/cached-resource.ts';
import type { Requester } from '../upstream/rate-limiter.ts';
import { type ReadResult, TOP_RANK } from '../upstream/resource.ts';
import { normalizedId, type PostRef } from '../url/post.ts';
import { type Failure, type FeedMiss, isFailure, isOwnLimit, isServiceFailure } from '../util/failure.ts';
import { SingleFlight } from '../util/single-flight.ts';
import { MINUTE } from '../util/units.ts';
import { isEmpty } from './rank.ts';

const MIN_CHECK_INTERVAL_MS = 5 * MINUTE;
/** A feed that failed may still hold the post, so the reader hears of that first. */
const MISSES_BY_PRIORITY: FeedMiss[] = ['feed-failed', 'not-in-feed'];

type Copy = Entry<Post | Failure>;

/** How looking for a post in the feeds ended. `limit` is one of this instance's own. */
type Search =
  { outcome: 'found'; copy: Copy } | { outcome: 'missed'; miss: FeedMiss } | { outcome: 'over-limit'; limit: Failure };

/** Finds posts in feeds while the API fails. They are cached under the same keys as the API's, which outrank them. */
export class FeedCopies {
  readonly #caching = new SingleFlight<Map<string, Copy>>();
  /** When each post was last looked for. Without this, a post that has left its feed would be sought on every read. */
  readonly #checkedAt = new LRUCache<string, number>({ max: 5000 });

  constructor(
    private readonly feeds: Feeds,
    private readonly posts: CachedResource<PostRef, Post>,
    private readonly blockedIds: ReadonlySet<string>,
    private readonly caches: CacheOptions,
  ) {}

  /** Takes the result of reading the API, and resolves to a feed's copy where that is better. */
  async improve(result: ReadResult<Post>, ref: PostRef, requester: Requester): Promise<ReadResult<Post>> {
    const error = apiFailureOf(result);
    if (!error) return result;

    const { value } = result;
    if (isFailure(value) || isEmpty(value)) return this.#readFeeds(result, error, ref, requester);
    if (value.source === 'api' || !this.#isCheckDue(ref.id, result.requestedAt)) return result;

    const check = this.#readFeeds(result, error, ref, requester);
    if (this.posts.waitsForRevalidation) return check;
    this.caches.monitor.inBackground(check);
    return { ...result, validUntil: 0 };
  }

  /** A feed is checked for the author's edits no more often than the API would be. */
  #isCheckDue(id: string, copyRequestedAt: number): boolean {
    const lastCheck = Math.max(copyRequestedAt, this.#checkedAt.get(id) ?? 0);
    return Date.now() - lastCheck >= Math.max(this.caches.retention.ttlMs, MIN_CHECK_INTERVAL_MS);
  }

  /** Caches every post of the feed, since they will soon have left it. Resolves to the best copy of each, by id. */
  cacheAll(feed: Feed): Promise<Map<string, Copy>> {
    return this.#caching.join(feed.owner, async () => {
      const copies = new Map<string, Copy>();
      for (const id of feed.items.keys()) {
        if (this.blockedIds.has(normalizedId(id))) continue;
        const copy = await this.#cache(feed, id);
        if (copy) copies.set(id, copy);
      }
      return copies;
    });
  }

  /** Resolves to a feed's copy, or else to the API's result with the reason why no feed gave one. */
  async #readFeeds(
    apiResult: ReadResult<Post>,
    apiFailure: Failure,
    ref: PostRef,
    requester: Requester,
  ): Promise<ReadResult<Post>> {
    const cachedCopy = isFailure(apiResult.value) ? undefined : apiResult;
    const search = await this.#find(ref, requester);
    if (search.outcome === 'over-limit') return resultAfterFailure(cachedCopy, search.limit);

    this.#checkedAt.set(ref.id, Date.now());
    if (search.outcome === 'found') return resultAfterFailure(search.copy, apiFailure);
    return cachedCopy ?? resultAfterFailure(undefined, { ...apiFailure, feedMiss: search.miss });
  }

  async #find(ref: PostRef, requester: Requester): Promise<Search> {
    const misses = new Set<FeedMiss>();
    for await (const feed of this.feeds.candidates(ref, requester)) {
      if (isFailure(feed)) {
        if (isOwnLimit(feed)) return { outcome: 'over-limit', limit: feed };
        misses.add('feed-failed');
        continue;
      }
      const copy = (await this.cacheAll(feed)).get(ref.id);
      if (copy) return { outcome: 'found', copy };
      const failedToConvert = feed.items.has(ref.id);
      misses.add(failedToConvert ? 'feed-failed' : 'not-in-feed');
    }
    return { outcome: 'missed', miss: MISSES_BY_PRIORITY.find((miss) => misses.has(miss)) ?? 'no-feed' };
  }

  async #cache(feed: Feed, id: string): Promise<Copy | undefined> {
    const { cache } = this.posts;
    const cached = await cache.get(id);
    // Converting an item is slow, so it is skipped if the result could not win.
    if (cached && (cache.rankOf(cached.value) === TOP_RANK || cached.requestedAt === feed.requestedAt)) return cached;
    const post = await this.feeds.toPost(feed, id);
    return post ? cache.put(id, { value: post, requestedAt: feed.requestedAt }) : cached;
  }
}

/** Why the API has not given the post, if a feed might. */
function apiFailureOf({ value, error }: ReadResult<Post>): Failure | undefined {
  if (isFailure(value)) return isServiceFailure(value) ? value : undefined;
  if (error) return isServiceFailure(error) ? error : undefined;
  return isEmpty(value) ? { failure: 'broken', detail: 'empty post' } : undefined;
}
