import type { QueryFallback } from '../medium/api/query-fallback.ts';
import type { Feeds } from '../medium/feed/feeds.ts';
import type { ReadContext } from '../upstream/resource.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { normalizedId, type PostRef, paddedIds } from '../url/post.ts';
import { FeedCopies } from './feed-copies.ts';
import { FriendLinkIndex } from './friend-link-index.ts';
import { FriendLinks, type PostResult, unlockedPostResource } from './friend-links.ts';
import { PublicPosts, publicPostResource } from './public-posts.ts';

/** Finds the best copy of a post that the reader may see. */
export class Posts {
  readonly #public: PublicPosts;
  readonly #friendLinks: FriendLinks;
  readonly #friendLinkIndex: FriendLinkIndex;
  readonly #blockedIds: ReadonlySet<string>;

  constructor(upstream: Upstream, queries: QueryFallback, feeds: Feeds) {
    const { config, caches } = upstream.options;
    this.#blockedIds = new Set(config.BLOCKED_POSTS);
    this.#friendLinkIndex = new FriendLinkIndex(caches);

    const api = upstream.cached(publicPostResource(queries, feeds.publications, this.#friendLinkIndex));
    const feedCopies = new FeedCopies(feeds, api, this.#blockedIds, caches.retention.ttlMs);
    this.#public = new PublicPosts(api, feedCopies, caches.monitor);

    const unlocked = upstream.cached(unlockedPostResource(queries, api, this.#friendLinkIndex));
    this.#friendLinks = new FriendLinks(unlocked, this.#public, this.#friendLinkIndex);
  }

  async read(ref: PostRef, context: ReadContext): Promise<PostResult> {
    if (this.#blockedIds.has(normalizedId(ref.id))) return { value: { failure: 'blocked' }, requestedAt: Date.now() };
    return ref.friendKey ? this.#friendLinks.read(ref, context) : this.#public.read(ref, context);
  }

  /** Deletes the cached copies of the posts in BLOCKED_POSTS. */
  async deleteBlocked(): Promise<void> {
    for (const id of [...this.#blockedIds].flatMap(paddedIds)) {
      this.#public.api.cache.delete(id);
      await this.#friendLinkIndex.deleteCopies(id);
    }
  }
}
