import type { PostAddress } from '../address/post.ts';
import { postIdIn } from '../address/target.ts';
import type { Post } from '../article/post.ts';
import { type Failure, failed, isAbsence } from '../base/failure.ts';
import { MINUTE } from '../base/units.ts';
import type { Worker } from '../base/worker.ts';
import { isFresh } from '../store/entry.ts';
import type { Client } from '../upstream/allowance.ts';
import { unexpected } from '../upstream/answer.ts';
import type { Http } from '../upstream/http.ts';
import type { Kind, Source } from '../upstream/source.ts';
import type { postOfItem } from './feed-post.ts';
import type { FeedItem, itemsOfFeed } from './feed-xml.ts';
import type { Publications } from './publications.ts';
import { refusalIn } from './refusal.ts';

/** Medium sends ten. */
const MAX_ITEMS = 50;

/** Medium's public RSS feeds, which hold the newest posts of an author or a publication. */
export const mediumFeeds = (origin: string, http: Http, worker: Worker): Kind<string, FeedItem[]> => ({
  name: 'feed',
  key: (owner) => owner,
  service: 'feeds',
  lifetimes: { found: 5 * MINUTE, absent: 5 * MINUTE, failed: MINUTE },
  async fetch(owner) {
    const answer = await http.read({
      url: `${origin}/feed/${owner}`,
      headers: { accept: 'application/rss+xml, text/xml' },
    });
    if (failed(answer)) return answer;
    if (answer.status === 404 || answer.status === 410) return { failure: 'missing' };
    const items =
      answer.status === 200
        ? await worker.run<typeof itemsOfFeed>('medium/feed-xml#itemsOfFeed', answer.body)
        : undefined;
    return items ?? refusalIn(answer) ?? unexpected(answer);
  },
});

export interface Feed {
  owner: string;
  fetchedAt: number;
  items: Map<string, FeedItem>;
}

export class Feeds {
  constructor(
    readonly source: Source<string, FeedItem[]>,
    private readonly publications: Publications,
    private readonly worker: Worker,
  ) {}

  /** The feeds that may hold the post, likeliest first. Each is fetched only when the caller goes on to it. */
  async *near(address: PostAddress, client: Client): AsyncIterable<Feed | Failure> {
    const named = address.owner?.toLowerCase();
    const hosted = await this.publications.ownersOf(address);
    const owners = new Set([...hosted.map((owner) => owner.toLowerCase()), ...(named ? [named] : [])]);
    for (const owner of owners) {
      const old = await this.source.kept(owner);
      const { value, storedAt } = old && isFresh(old) ? old : await this.source.refresh(owner, old, client);
      if (!failed(value)) yield { owner, fetchedAt: storedAt, items: byId(value) };
      else if (!isAbsence(value)) yield value;
      // A subdomain that is no author's may be a publication's.
      else if (owner === named && /^@\w/.test(owner)) owners.add(owner.slice(1));
    }
  }

  async read({ owner, items }: Feed, id: string): Promise<Post | undefined> {
    const item = items.get(id);
    const post = item && (await this.worker.run<typeof postOfItem>('medium/feed-post#postOfItem', { item, id, owner }));
    if (!post || failed(post)) return undefined;
    // An author's feed also has posts on publications' hosts, and only a whole post says that it is not one of those.
    if (!owner.startsWith('@') || (post.extent === 'whole' && !post.publication)) this.publications.learn(post, owner);
    return post;
  }
}

function byId(items: FeedItem[]): Map<string, FeedItem> {
  return new Map(
    items.slice(0, MAX_ITEMS).flatMap((item) => {
      const id = postIdIn(item.guid.trim()) ?? postIdIn(item.link.trim());
      return id ? [[id, item]] : [];
    }),
  );
}
