import type { Post } from '../article/post.ts';
import { type Entry, isFresh } from '../cache/entry.ts';
import type { ApiClient } from '../medium/api/client.ts';
import type { QueryFallback } from '../medium/api/query-fallback.ts';
import type { Publications } from '../medium/feed/publications.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { type CachedResource, type Resource, untilRetry } from '../upstream/cached-resource.ts';
import type { Client } from '../upstream/rate-limiter.ts';
import { type PostRef, postKey } from '../url/post.ts';
import { type Failure, isAbsence, isFailure, isGone, isRefusal, isUpstreamError } from '../util/failure.ts';
import type { PostCopy } from './copy.ts';
import type { FeedCopies } from './feed-copies.ts';

export const apiPosts = (
  graphql: ApiClient,
  queries: QueryFallback,
  publications: Publications,
): Resource<PostRef, PostCopy> => ({
  name: 'post',
  key: postKey,
  service: 'medium',
  async fetch(ref) {
    const post = await queries.send<Post>((query) => graphql.fetchPost(query, ref));
    if (isFailure(post)) return post;
    publications.learn(post);
    return { post, fetchedAt: Date.now() };
  },
  asKept: (copy) => ({ ...copy, isKept: true }),
});

/** The best copy of a post that there is: a fresh one, an expired one, or one from its feed. */
export class Posts {
  constructor(
    private readonly api: CachedResource<PostRef, PostCopy>,
    private readonly feedCopies: FeedCopies,
    private readonly monitor: Monitor,
  ) {}

  async get(ref: PostRef, client: Client): Promise<Entry<PostCopy> | Failure> {
    const entry = await (ref.friendKey ? this.#findWithKey(ref, client) : this.#find(ref, client));
    const { value } = entry;
    if (!isFailure(value)) {
      if (value.isKept && !ref.friendKey) this.#inBackground(this.feedCopies.renew(ref, { ...entry, value }, client));
      return { ...entry, value };
    }
    if (isAbsence(value)) return value;

    const plain = ref.friendKey ? await this.api.cache.get(ref.id) : undefined;
    const canTryFeed = isRefusal(value) || isUpstreamError(value);
    const makeshift = plain ?? (canTryFeed ? await this.feedCopies.fetch(ref, value, client) : value);
    if (isFailure(makeshift)) return makeshift;
    if (isFailure(makeshift.value)) return makeshift.value;
    const freshUntil = Math.min(makeshift.freshUntil, Date.now() + untilRetry(value));
    return { ...makeshift, value: { ...makeshift.value, isKept: true }, freshUntil };
  }

  async #find(ref: PostRef, client: Client): Promise<Entry<PostCopy | Failure>> {
    const { api } = this;
    const old = await api.kept(ref);
    if (old && isFresh(old)) return old;
    if (!old || isFailure(old.value)) return api.refresh(ref, old, client);
    // During a pause the refresh fails at once, and the reader should see the note that says so.
    if (api.service.pause.reason) return api.refresh(ref, old);
    this.#inBackground(api.refresh(ref, old, client));
    return old;
  }

  /** A Friend Link's copy is kept apart from the plain one, but whichever is found to be gone takes the other along. */
  async #findWithKey(ref: PostRef, client: Client): Promise<Entry<PostCopy | Failure>> {
    const { cache } = this.api;
    const own = await this.#find(ref, client);
    const plain = await cache.get(ref.id);
    for (const [news, other, key] of [
      [own, plain, ref.id],
      [plain, own, postKey(ref)],
    ] as const) {
      if (!news || !other || !isFailure(news.value) || !isGone(news.value) || isFailure(other.value)) continue;
      if (news.storedAt >= other.value.fetchedAt)
        return cache.set(key, news.value, { freshMs: news.freshUntil - Date.now() });
    }
    return own;
  }

  #inBackground(work: Promise<unknown>): void {
    work.catch((error) => this.monitor.bug(error));
  }
}
