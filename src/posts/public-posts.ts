import type { Post } from '../article/post.ts';
import type { QueryFallback } from '../medium/api/query-fallback.ts';
import type { Publications } from '../medium/feed/publications.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import type { ReadContext, ReadResult, Resource } from '../upstream/resource.ts';
import type { PostRef } from '../url/post.ts';
import { isFailure, isServiceFailure } from '../util/failure.ts';
import type { FeedCopies } from './feed-copies.ts';
import type { FriendLinkIndex } from './friend-link-index.ts';
import { maxTtlOfPost, rankOfPost } from './rank.ts';

/** A post as Medium's API gives it to a visitor without a Friend Link. */
export function publicPostResource(
  queries: QueryFallback,
  publications: Publications,
  friendLinks: FriendLinkIndex,
): Resource<PostRef, Post> {
  return {
    namespace: 'post',
    key: ({ id }) => id,
    service: 'medium',
    rankOf: rankOfPost,
    maxTtlOf: maxTtlOfPost,
    fetch: (ref) => queries.fetchPost({ ...ref, friendKey: undefined }),
    hasRelatedCopies: ({ id }) => friendLinks.has(id),
    async beforeCaching(_, { value }) {
      if (!isFailure(value)) await publications.learn(value);
      return value;
    },
  };
}

/** Posts from the API or the cache, and from feeds while the API fails. */
export class PublicPosts {
  constructor(
    readonly api: CachedResource<PostRef, Post>,
    private readonly feedCopies: FeedCopies,
    private readonly monitor: Monitor,
  ) {}

  async read(ref: PostRef, context: ReadContext): Promise<ReadResult<Post>> {
    const result = await this.api.read(ref, context);
    const { value } = result;
    const error = isFailure(value) ? value : result.error;
    if (!error || !isServiceFailure(error)) return result;

    if (!isFailure(value)) {
      if (!this.feedCopies.needsCheck(ref, { ...result, value })) return result;
      if (!this.api.waitsForRevalidation) {
        this.monitor.inBackground(this.feedCopies.fetch(ref, context.client));
        return result;
      }
    }
    const fromFeed = await this.feedCopies.fetch(ref, context.client);
    if (!fromFeed) return result;
    if (isFailure(fromFeed)) return isFailure(value) ? { ...result, value: fromFeed } : result;
    return { ...fromFeed, error };
  }
}
