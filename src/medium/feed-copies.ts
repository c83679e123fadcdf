import type { PostAddress } from '../address/post.ts';
import { type Failure, failed, isBreakdown, isRefusal } from '../base/failure.ts';
import { Flights } from '../base/flights.ts';
import { MINUTE } from '../base/units.ts';
import type { Cache } from '../store/cache.ts';
import type { Entry } from '../store/entry.ts';
import type { Client } from '../upstream/allowance.ts';
import { untilRetry } from '../upstream/source.ts';
import type { Feed, Feeds } from './feeds.ts';
import type { Copy } from './posts.ts';

/** Keeps what feeds hold among the API's copies, where it is fresh only until the API is worth asking again. */
export class FeedCopies {
  readonly #keeping = new Flights<Map<string, Entry<Copy>>>();

  constructor(
    private readonly feeds: Feeds,
    private readonly cache: Cache<Copy | Failure>,
    private readonly renewAfterMs: number,
  ) {}

  /** For a post that the API did not give. Where no feed has it, `cause` stands. */
  async fetch(address: PostAddress, cause: Failure, client: Client): Promise<Entry<Copy | Failure> | Failure> {
    for await (const feed of this.feeds.near(address, client)) {
      if (failed(feed)) return isRefusal(feed) || isBreakdown(feed) ? cause : feed;
      const kept = await this.#keeping.join(feed.owner, () => this.#keepAll(feed, untilRetry(cause)));
      const entry = kept.get(address.id) ?? this.cache.inMemory(address.id);
      if (entry && entry.keepUntil >= feed.fetchedAt) return entry;
    }
    return cause;
  }

  /** Looks for the author's edits, as seldom as the API would be asked for them. */
  async renew(
    address: PostAddress,
    { value: copy, freshUntil, keepUntil }: Entry<Copy>,
    client: Client,
  ): Promise<void> {
    const isDue = Date.now() > (copy.checkedAt ?? copy.fetchedAt) + Math.max(this.renewAfterMs, 5 * MINUTE);
    if (copy.post.source !== 'feed' || !isDue || !(address.owner ?? address.domain)) return;
    this.cache.set(address.id, { ...copy, checkedAt: Date.now() }, { freshMs: freshUntil - Date.now(), keepUntil });
    await this.fetch(address, { failure: 'busy' }, client);
  }

  async #keepAll(feed: Feed, freshMs: number): Promise<Map<string, Entry<Copy>>> {
    const kept = new Map<string, Entry<Copy>>();
    for (const id of feed.items.keys()) {
      const old = await this.cache.get(id);
      const post = givesWay(old, feed) ? await this.feeds.read(feed, id) : undefined;
      // The API may have answered in the meantime.
      const latest = this.cache.inMemory(id);
      const isOvertaken = latest && latest.keepUntil > Date.now() && !givesWay(latest, feed);
      const isLess = post?.extent === 'opening' && old && !failed(old.value) && old.value.post.extent === 'whole';
      if (post && !isOvertaken && !isLess)
        kept.set(id, this.cache.set(id, { post, fetchedAt: feed.fetchedAt }, { freshMs }));
    }
    return kept;
  }
}

/** Only an excerpt or an older copy from a feed does: never the API's copy, nor its word that the post is gone. */
function givesWay(entry: Entry<Copy | Failure> | undefined, feed: Feed): boolean {
  if (!entry) return true;
  if (failed(entry.value)) return false;
  const { post, fetchedAt } = entry.value;
  return (
    post.source === 'feed' && (post.extent === 'whole' ? fetchedAt < feed.fetchedAt : fetchedAt !== feed.fetchedAt)
  );
}
