import { type PostAddress, postKey } from '../address/post.ts';
import type { Post } from '../article/post.ts';
import { type Failure, failed, isRefusal } from '../base/failure.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { type Entry, isFresh } from '../store/entry.ts';
import type { Client } from '../upstream/allowance.ts';
import { type Kind, type Source, untilRetry } from '../upstream/source.ts';
import { type Feeds, postFromFeed } from './feeds.ts';
import type { Graphql } from './graphql.ts';
import type { QueryChoice } from './query-choice.ts';

export interface Copy {
  post: Post;
  fetchedAt: number;
  /** The last try to refresh it failed. */
  isKept?: boolean;
}

export const apiPosts = (graphql: Graphql, queries: QueryChoice): Kind<PostAddress, Copy> => ({
  name: 'post',
  key: postKey,
  service: 'medium',
  async fetch(address) {
    const post = await queries.send<Post>((query) => graphql.post(query, address));
    return failed(post) ? post : { post, fetchedAt: Date.now() };
  },
  asKept: (copy) => ({ ...copy, isKept: true }),
});

/** The best copy of a post that there is: a fresh one, an expired one, or one from its feed. */
export class Posts {
  constructor(
    private readonly api: Source<PostAddress, Copy>,
    private readonly feeds: Feeds,
    private readonly monitor: Monitor,
  ) {}

  async get(address: PostAddress, client: Client): Promise<Entry<Copy> | Failure> {
    const { value, storedAt, freshUntil, keepUntil } = await this.#find(address, client);
    if (!failed(value)) return { value, storedAt, freshUntil, keepUntil };
    const post =
      isRefusal(value) && address.owner && ((await client.admit()) ?? (await postFromFeed(this.feeds, address)));
    if (!post || failed(post)) return post || value;
    const copy = { post, fetchedAt: Date.now() };
    return this.api.cache.set(postKey(address), copy, { freshMs: untilRetry(value) });
  }

  async #find(address: PostAddress, client: Client): Promise<Entry<Copy | Failure>> {
    const { api, monitor } = this;
    const old = await api.kept(address);
    if (old && isFresh(old)) return old;
    if (!old || failed(old.value)) return api.refresh(address, old, client);
    // During a pause the refresh fails at once, and the reader should see the note that says so.
    if (api.service.pause.refusal) return api.refresh(address, old);
    api.refresh(address, old, client).catch((error) => monitor.bug(error));
    return old;
  }
}
