import { LRUCache } from 'lru-cache';
import type { Post } from '../article/post.ts';
import type { Entry } from '../cache/policy.ts';
import type { Feed, Feeds } from '../medium/feed/feeds.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import type { Client } from '../upstream/rate-limiter.ts';
import { type ReadResult, TOP_RANK } from '../upstream/resource.ts';
import { normalizedId, type PostRef } from '../url/post.ts';
import { type Failure, isFailure, isServiceFailure } from '../util/failure.ts';
import { SingleFlight } from '../util/single-flight.ts';
import { MINUTE } from '../util/units.ts';

const MIN_CHECK_INTERVAL_MS = 5 * MINUTE;

/** Caches the posts in feeds beside the API's copies, which outrank them. */
export class FeedCopies {
  readonly #caching = new SingleFlight<Map<string, ReadResult<Post>>>();
  /** When each post was last looked for. Once a post has left its feed, its copy's own age no longer says. */
  readonly #checkedAt = new LRUCache<string, number>({ max: 5000 });

  constructor(
    private readonly feeds: Feeds,
    private readonly posts: CachedResource<PostRef, Post>,
    private readonly blockedIds: ReadonlySet<string>,
    private readonly ttlMs: number,
  ) {}

  /** Undefined if no feed has the post. A failure is one of this instance's own limits. */
  async fetch(ref: PostRef, client: Client): Promise<ReadResult<Post> | Failure | undefined> {
    for await (const feed of this.feeds.candidates(ref, client)) {
      if (isFailure(feed)) {
        if (isServiceFailure(feed)) continue;
        return feed;
      }
      const copies = await this.#caching.join(feed.owner, () => this.#cacheAll(feed));
      this.#checkedAt.set(ref.id, Date.now());
      const copy = copies.get(ref.id);
      if (copy) return copy;
    }
    return undefined;
  }

  /** A feed is checked for the author's edits as seldom as the API would be. */
  needsCheck({ id }: PostRef, { value, requestedAt }: Entry<Post>): boolean {
    const lastCheck = Math.max(requestedAt, this.#checkedAt.get(id) ?? 0);
    return value.source === 'feed' && Date.now() - lastCheck >= Math.max(this.ttlMs, MIN_CHECK_INTERVAL_MS);
  }

  /** Resolves to the best entry for each of the feed's posts, by id. */
  async #cacheAll(feed: Feed): Promise<Map<string, ReadResult<Post>>> {
    const copies = new Map<string, ReadResult<Post>>();
    for (const id of feed.items.keys()) {
      const copy = this.blockedIds.has(normalizedId(id)) ? undefined : await this.#cache(feed, id);
      if (copy) copies.set(id, copy);
    }
    return copies;
  }

  async #cache(feed: Feed, id: string): Promise<ReadResult<Post> | undefined> {
    const { cache } = this.posts;
    const cached = await this.posts.peek({ id, slug: id });
    // Converting an item is slow, so it is skipped if the result could not win.
    if (cached && (cache.rankOf(cached.value) === TOP_RANK || cached.requestedAt === feed.requestedAt)) return cached;
    const post = await this.feeds.toPost(feed, id);
    return post ? cache.put(id, { value: post, requestedAt: feed.requestedAt }) : cached;
  }
}
