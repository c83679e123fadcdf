import type { Post } from '../article/post.ts';
import { type Entry, isNewer } from '../cache/policy.ts';
import type { QueryFallback } from '../medium/api/query-fallback.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import type { ReadContext, ReadResult, Resource } from '../upstream/resource.ts';
import { type PostRef, postKey } from '../url/post.ts';
import { type Failure, isAbsence, isFailure } from '../util/failure.ts';
import type { FriendLinkIndex } from './friend-link-index.ts';
import type { PublicPosts } from './public-posts.ts';
import { isEmpty, isWhole, rankOfPost } from './rank.ts';

export interface PostResult extends ReadResult<Post> {
  /** This copy is the one that a Friend Link's key unlocks. */
  isUnlocked?: boolean;
}

/** The key got what any visitor gets, so that is cached as the public post and nothing under the key. */
const NOTHING_UNLOCKED: Failure = { failure: 'missing' };

/** What a Friend Link's key unlocks. It is cached under the key, where no request without the key can find it. */
export function unlockedPostResource(
  queries: QueryFallback,
  publicPosts: CachedResource<PostRef, Post>,
  index: FriendLinkIndex,
): Resource<PostRef, Post> {
  return {
    namespace: 'post',
    key: postKey,
    service: 'medium',
    rankOf: rankOfPost,
    // A key is a reader's input. Whatever bad keys provoke counts as one failure, and cannot open the breaker.
    subject: () => 'friend-link',
    async fetch(ref) {
      const result = await queries.fetchPost(ref);
      return isFailure(result) && result.failure === 'firewall' ? { ...result, isAmbiguous: true } : result;
    },
    async beforeCaching(ref, response) {
      const { value, requestedAt } = response;
      if (!isFailure(value) && isWhole(value) && value.isMemberOnly !== false) {
        await index.add(ref, requestedAt);
        return value;
      }
      await publicPosts.record(ref, response);
      return { ...NOTHING_UNLOCKED, isAmbiguous: isFailure(value) ? value.isAmbiguous : isEmpty(value) };
    },
  };
}

/** Chooses between a post's public copy and the copy that a Friend Link has unlocked. */
export class FriendLinks {
  constructor(
    private readonly unlockedPosts: CachedResource<PostRef, Post>,
    private readonly publicPosts: PublicPosts,
    private readonly index: FriendLinkIndex,
  ) {}

  async read(ref: PostRef, context: ReadContext): Promise<PostResult> {
    const { api } = this.publicPosts;
    const [publicEntry, unlocked] = await Promise.all([api.peek(ref), this.unlockedPosts.peek(ref)]);
    const unlockedCopy = unlocked && !isFailure(unlocked.value) ? unlocked : undefined;
    // Copies that older releases stored are not in the index yet.
    if (unlockedCopy) await this.index.add(ref, unlockedCopy.requestedAt);

    const isPublicEntryLatest = publicEntry && !(unlockedCopy && isNewer(unlockedCopy, publicEntry, Date.now()));
    if (isPublicEntryLatest && makesKeyUnnecessary(publicEntry)) {
      if (unlockedCopy && isFailure(publicEntry.value)) await this.#removeUnlockedCopy(ref, publicEntry);
      const result = await this.publicPosts.read(ref, context);
      // The revalidation may show that the post is now member-only.
      if (result.error || makesKeyUnnecessary(result)) return result;
    }

    const result = await this.unlockedPosts.read(ref, context);
    if (isFailure(result.value))
      return this.#readPublic(ref, context, isAbsence(result.value) ? result.error : result.value);
    // A deletion or an edit that is seen without the key must reach this copy's page too.
    context.dependencies?.add(api.watch(ref, publicEntry?.revision), Infinity);
    return { ...result, isUnlocked: true };
  }

  async #removeUnlockedCopy(ref: PostRef, { requestedAt }: Entry<unknown>): Promise<void> {
    await this.unlockedPosts.cache.put(postKey(ref), { value: NOTHING_UNLOCKED, requestedAt });
  }

  /** `error` is why the key could not be tried. */
  async #readPublic(ref: PostRef, context: ReadContext, error: Failure | undefined): Promise<ReadResult<Post>> {
    // If the key itself may have caused the failure, a request without it is worth sending.
    const knownFailure = error?.isAmbiguous ? undefined : error;
    const result = await this.publicPosts.read(ref, { ...context, knownFailure });
    return { ...result, error: result.error ?? knownFailure };
  }
}

/** The post is public in full, or is gone. */
function makesKeyUnnecessary({ value }: Entry<Post | Failure>): boolean {
  return isFailure(value) ? !value.isAmbiguous : isWhole(value);
}
