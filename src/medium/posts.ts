import { type PostAddress, postKey } from '../address/post.ts';
import type { Post } from '../article/post.ts';
import { type Failure, failed, isAbsence, isBreakdown, isGone, isRefusal } from '../base/failure.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { type Entry, isFresh } from '../store/entry.ts';
import type { Client } from '../upstream/allowance.ts';
import { type Kind, type Source, untilRetry } from '../upstream/source.ts';
import type { FeedCopies } from './feed-copies.ts';
import type { Graphql } from './graphql.ts';
import type { Publications } from './publications.ts';
import type { QueryChoice } from './query-choice.ts';

export interface Copy {
  post: Post;
  fetchedAt: number;
  /** The last try to refresh it failed. */
  isKept?: boolean;
  /** When a newer copy was last looked for in its feed. */
  checkedAt?: number;
}

export const apiPosts = (
  graphql: Graphql,
  queries: QueryChoice,
  publications: Publications,
): Kind<PostAddress, Copy> => ({
  name: 'post',
  key: postKey,
  service: 'medium',
  async fetch(address) {
    const post = await queries.send<Post>((query) => graphql.post(query, address));
    if (failed(post)) return post;
    publications.learn(post);
    return { post, fetchedAt: Date.now() };
  },
  asKept: (copy) => ({ ...copy, isKept: true }),
});

/** The best copy of a post that there is: a fresh one, an expired one, or one from its feed. */
export class Posts {
  constructor(
    private readonly api: Source<PostAddress, Copy>,
    private readonly feedCopies: FeedCopies,
    private readonly monitor: Monitor,
  ) {}

  async get(address: PostAddress, client: Client): Promise<Entry<Copy> | Failure> {
    const entry = await (address.friendKey ? this.#findWithKey(address, client) : this.#find(address, client));
    const { value } = entry;
    if (!failed(value)) {
      if (value.isKept && !address.friendKey)
        this.#meanwhile(this.feedCopies.renew(address, { ...entry, value }, client));
      return { ...entry, value };
    }
    if (isAbsence(value)) return value;

    const plain = address.friendKey ? await this.api.cache.get(address.id) : undefined;
    const canTryFeed = isRefusal(value) || isBreakdown(value);
    const makeshift = plain ?? (canTryFeed ? await this.feedCopies.fetch(address, value, client) : value);
    if (failed(makeshift)) return makeshift;
    if (failed(makeshift.value)) return makeshift.value;
    const freshUntil = Math.min(makeshift.freshUntil, Date.now() + untilRetry(value));
    return { ...makeshift, value: { ...makeshift.value, isKept: true }, freshUntil };
  }

  async #find(address: PostAddress, client: Client): Promise<Entry<Copy | Failure>> {
    const { api } = this;
    const old = await api.kept(address);
    if (old && isFresh(old)) return old;
    if (!old || failed(old.value)) return api.refresh(address, old, client);
    // During a pause the refresh fails at once, and the reader should see the note that says so.
    if (api.service.pause.reason) return api.refresh(address, old);
    this.#meanwhile(api.refresh(address, old, client));
    return old;
  }

  /** A Friend Link's copy is kept apart from the plain one, but whichever is found to be gone takes the other along. */
  async #findWithKey(address: PostAddress, client: Client): Promise<Entry<Copy | Failure>> {
    const { cache } = this.api;
    const own = await this.#find(address, client);
    const plain = await cache.get(address.id);
    for (const [news, other, key] of [
      [own, plain, address.id],
      [plain, own, postKey(address)],
    ] as const) {
      if (!news || !other || !failed(news.value) || !isGone(news.value) || failed(other.value)) continue;
      if (news.storedAt >= other.value.fetchedAt)
        return cache.set(key, news.value, { freshMs: news.freshUntil - Date.now() });
    }
    return own;
  }

  #meanwhile(work: Promise<unknown>): void {
    work.catch((error) => this.monitor.bug(error));
  }
}
