import type { PostAddress } from '../address/post.ts';
import type { Post } from '../article/post.ts';
import type { Allowance } from '../cache/allowance.ts';
import type { Cache } from '../cache/cache.ts';
import { Flights } from '../cache/flights.ts';
import type { Pause } from '../cache/pause.ts';
import { type Failure, failed } from '../failure.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { MINUTE } from '../units.ts';
import { unexpected } from '../upstream/answer.ts';
import type { Queue } from '../upstream/queue.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { fromUtf8 } from '../utf8.ts';
import { type FeedItem, itemsOfFeed, postInFeed } from './feed-xml.ts';
import { refusalIn } from './refusal.ts';

const FEED_LIFETIME = 5 * MINUTE;

type Feed = FeedItem[] | Failure;

interface Needs {
  origin: string;
  upstream: Upstream;
  cache: Cache<Feed>;
  queue: Queue;
  pause: Pause;
  allowance: Allowance;
  monitor: Monitor;
}

/** Medium's public RSS feeds, which hold the ten newest posts of an author or a publication. */
export class Feeds {
  readonly #needs: Needs;
  readonly #flights = new Flights<Feed>();

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  async post({ id, owner }: PostAddress): Promise<Post | undefined> {
    if (!owner) return undefined;
    const name = owner.toLowerCase();
    const feed = await this.#flights.join(name, () => this.#cached(name));
    if (!failed(feed)) return postInFeed(feed, id, owner);
    // `name.medium.com` reaches us as `@name`, and may be a publication.
    return feed.failure === 'missing' && owner.startsWith('@')
      ? this.post({ id, slug: id, owner: owner.slice(1) })
      : undefined;
  }

  /** One request, with no cache and no limits. */
  async fetch(owner: string): Promise<Feed> {
    const { upstream, origin } = this.#needs;
    const answer = await upstream.read({
      url: `${origin}/feed/${owner}`,
      headers: { accept: 'application/rss+xml, text/xml' },
    });
    if (failed(answer)) return answer;
    if (answer.status === 404 || answer.status === 410) return { failure: 'missing' };
    const items = answer.status === 200 ? itemsOfFeed(fromUtf8(answer.body)) : undefined;
    return items ?? refusalIn(answer) ?? unexpected(answer);
  }

  async #cached(owner: string): Promise<Feed> {
    const { cache, queue, pause, allowance, monitor } = this.#needs;
    const entry = await cache.get(owner);
    if (entry) return entry.value;
    const ask = async (): Promise<Feed> => monitor.outcome('feeds', (await allowance()) ?? (await this.fetch(owner)));
    const feed = await queue.run(() => pause.guard<FeedItem[]>(ask));
    // A failure with a time to retry is already being waited out.
    if (!failed(feed) || !feed.retryAt)
      cache.setBriefly(owner, feed, failed(feed) && feed.failure !== 'missing' ? MINUTE : FEED_LIFETIME);
    return feed;
  }
}
