import type { Cache } from '../cache/cache.ts';
import type { Entry } from '../cache/entry.ts';
import type { Feed, Feeds } from '../medium/feed/feeds.ts';
import { untilRetry } from '../upstream/cached-resource.ts';
import type { Client } from '../upstream/rate-limiter.ts';
import type { PostRef } from '../url/post.ts';
import { type Failure, isFailure, isRefusal, isUpstreamError } from '../util/failure.ts';
import { SingleFlight } from '../util/single-flight.ts';
import { MINUTE } from '../util/units.ts';
import type { PostCopy } from './copy.ts';

/** Keeps what feeds hold among the API's copies, where it is fresh only until the API is worth asking again. */
export class FeedCopies {
  readonly #keeping = new SingleFlight<Map<string, Entry<PostCopy>>>();

  constructor(
    private readonly feeds: Feeds,
    private readonly cache: Cache<PostCopy | Failure>,
    private readonly renewAfterMs: number,
  ) {}

  /** For a post that the API did not give. Where no feed has it, `cause` stands. */
  async fetch(ref: PostRef, cause: Failure, client: Client): Promise<Entry<PostCopy | Failure> | Failure> {
    for await (const feed of this.feeds.near(ref, client)) {
      if (isFailure(feed)) return isRefusal(feed) || isUpstreamError(feed) ? cause : feed;
      const kept = await this.#keeping.join(feed.owner, () => this.#keepAll(feed, untilRetry(cause)));
      const entry = kept.get(ref.id) ?? this.cache.inMemory(ref.id);
      if (entry && entry.keepUntil >= feed.fetchedAt) return entry;
    }
    return cause;
  }

  /** Looks for the author's edits, as seldom as the API would be asked for them. */
  async renew(ref: PostRef, { value: copy, freshUntil, keepUntil }: Entry<PostCopy>, client: Client): Promise<void> {
    const isDue = Date.now() > (copy.checkedAt ?? copy.fetchedAt) + Math.max(this.renewAfterMs, 5 * MINUTE);
    if (copy.post.source !== 'feed' || !isDue || !(ref.owner ?? ref.domain)) return;
    this.cache.set(ref.id, { ...copy, checkedAt: Date.now() }, { freshMs: freshUntil - Date.now(), keepUntil });
    await this.fetch(ref, { failure: 'busy' }, client);
  }

  async #keepAll(feed: Feed, freshMs: number): Promise<Map<string, Entry<PostCopy>>> {
    const kept = new Map<string, Entry<PostCopy>>();
    for (const id of feed.items.keys()) {
      const old = await this.cache.get(id);
      const post = givesWay(old, feed) ? await this.feeds.read(feed, id) : undefined;
      // The API may have answered in the meantime.
      const latest = this.cache.inMemory(id);
      const isOvertaken = latest && latest.keepUntil > Date.now() && !givesWay(latest, feed);
      const isLess = post?.extent === 'opening' && old && !isFailure(old.value) && old.value.post.extent === 'whole';
      if (post && !isOvertaken && !isLess)
        kept.set(id, this.cache.set(id, { post, fetchedAt: feed.fetchedAt }, { freshMs }));
    }
    return kept;
  }
}

/** Only an excerpt or an older copy from a feed does: never the API's copy, nor its word that the post is gone. */
function givesWay(entry: Entry<PostCopy | Failure> | undefined, feed: Feed): boolean {
  if (!entry) return true;
  if (isFailure(entry.value)) return false;
  const { post, fetchedAt } = entry.value;
  return (
    post.source === 'feed' && (post.extent === 'whole' ? fetchedAt < feed.fetchedAt : fetchedAt !== feed.fetchedAt)
  );
}
