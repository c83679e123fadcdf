import type { Post } from '../article/post.ts';
import type { QueryFallback } from '../medium/api/query-fallback.ts';
import type { Feeds } from '../medium/feed/feeds.ts';
import type { Publications } from '../medium/feed/publications.ts';
import { type CachedResource, resultAfterFailure } from '../upstream/cached-resource.ts';
import type { Requester } from '../upstream/rate-limiter.ts';
import type { ReadResult, Resource } from '../upstream/resource.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { normalizedId, type PostRef, paddedIds } from '../url/post.ts';
import { type Failure, isClearAbsence, isFailure } from '../util/failure.ts';
import { FeedCopies } from './feed-copies.ts';
import { FriendLinkIndex, unlockedPostResource } from './friend-links.ts';
import { hasLostParagraphs, isWhole, maxTtlOfPost, rankOfPost } from './rank.ts';

export interface PostResult extends ReadResult<Post> {
  /** This copy is the one that a Friend Link's key unlocks. */
  isUnlocked?: boolean;
  /** Why a Friend Link's key has unlocked nothing. A clear absence means that Medium did not accept it. */
  keyFailure?: Failure;
}

/** Finds the best copy of a post that the reader may see. */
export class Posts {
  readonly feedCopies: FeedCopies;
  readonly #public: CachedResource<PostRef, Post>;
  readonly #unlocked: CachedResource<PostRef, Post>;
  readonly #friendLinkIndex: FriendLinkIndex;
  readonly #blockedIds: ReadonlySet<string>;

  constructor(upstream: Upstream, queries: QueryFallback, feeds: Feeds) {
    const { config, caches } = upstream.options;
    this.#blockedIds = new Set(config.BLOCKED_POSTS);
    this.#friendLinkIndex = new FriendLinkIndex(caches);
    this.#public = upstream.cached(publicPostResource(queries, feeds.publications));
    this.#unlocked = upstream.cached(unlockedPostResource(queries, this.#friendLinkIndex));
    this.feedCopies = new FeedCopies(feeds, this.#public, this.#blockedIds, caches);
  }

  /** A Friend Link is two independent reads: the public post, and then, if that is not enough, the key's copy. */
  async read(ref: PostRef, requester: Requester): Promise<PostResult> {
    if (this.#blockedIds.has(normalizedId(ref.id))) return resultAfterFailure(undefined, { failure: 'blocked' });

    const fromApi = await this.#public.read(ref, requester);
    if (!ref.friendKey || isWholeOrGone(fromApi.value)) return this.feedCopies.improve(fromApi, ref, requester);

    const withKey = await this.#unlocked.read(ref, requester);
    if (!isFailure(withKey.value)) return { ...withKey, isUnlocked: true };

    const withoutKey = await this.feedCopies.improve(fromApi, ref, requester);
    return {
      ...withoutKey,
      keyFailure: withKey.error ?? withKey.value,
      validUntil: Math.min(withoutKey.validUntil, withKey.validUntil),
    };
  }

  /** Deletes the cached copies of the posts in BLOCKED_POSTS. */
  async deleteBlocked(): Promise<void> {
    for (const id of [...this.#blockedIds].flatMap(paddedIds)) {
      this.#public.cache.delete(id);
      await this.#friendLinkIndex.deleteCopies(id);
    }
  }
}

function isWholeOrGone(post: Post | Failure): boolean {
  return isFailure(post) ? isClearAbsence(post) : isWhole(post);
}

/** A post as Medium's API gives it to a visitor without a Friend Link. */
function publicPostResource(queries: QueryFallback, publications: Publications): Resource<PostRef, Post> {
  return {
    namespace: 'post',
    key: ({ id }) => id,
    service: 'medium',
    rankOf: rankOfPost,
    losesTo: hasLostParagraphs,
    maxTtlOf: maxTtlOfPost,
    async fetch({ id }) {
      const post = await queries.fetchPost({ id });
      if (!isFailure(post)) await publications.learn(post);
      return post;
    },
  };
}
