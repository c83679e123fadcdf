import type { Post } from '../article/post.ts';
import { Cache, type CacheOptions } from '../cache/cache.ts';
import { hashedKey } from '../cache/encryption.ts';
import type { QueryFallback } from '../medium/api/query-fallback.ts';
import { blameOption } from '../upstream/refusal.ts';
import type { Resource } from '../upstream/resource.ts';
import { type PostRef, postKey } from '../url/post.ts';
import { isClearAbsence, isFailure } from '../util/failure.ts';
import { hasLostParagraphs, isEmpty, isWhole, maxTtlOfPost } from './rank.ts';

/** An author makes one Friend Link for a post, and seldom a new one. */
const MAX_LINKS_PER_POST = 20;

/** The whole text that a Friend Link unlocks. It is cached under the key, where no request without the key can find it. */
export function unlockedPostResource(queries: QueryFallback, index: FriendLinkIndex): Resource<PostRef, Post> {
  return {
    namespace: 'post',
    key: postKey,
    service: 'medium',
    losesTo: hasLostParagraphs,
    maxTtlOf: maxTtlOfPost,
    async fetch(ref) {
      const post = await queries.fetchPost(ref);
      if (isFailure(post)) return isClearAbsence(post) ? post : blameOption(post);
      if (isEmpty(post)) return { failure: 'option-failed', detail: 'empty post' };
      // Medium gives a wrong or revoked key the preview.
      if (!isWhole(post)) return { failure: 'missing' };
      await index.add(ref);
      return post;
    },
  };
}

/** Lists each post's unlocked copies, for BLOCKED_POSTS. It holds their stored names, from which no key can be derived. */
export class FriendLinkIndex {
  readonly #cache: Cache<{ names: string[] }>;

  constructor(private readonly options: CacheOptions) {
    this.#cache = new Cache({ namespace: 'friend-links' }, options);
  }

  async add(ref: PostRef): Promise<void> {
    const names = [...new Set([hashedKey(postKey(ref)), ...(await this.#namesOf(ref.id))])];
    await this.#cache.put(ref.id, { value: { names: names.slice(0, MAX_LINKS_PER_POST) }, requestedAt: Date.now() });
  }

  /** Deletes a post's unlocked copies from the backends. */
  async deleteCopies(id: string): Promise<void> {
    for (const name of await this.#namesOf(id)) {
      for (const backend of this.options.backends) backend.delete('post', name);
    }
    this.#cache.delete(id);
  }

  async #namesOf(id: string): Promise<string[]> {
    return (await this.#cache.get(id))?.value.names ?? [];
  }
}
