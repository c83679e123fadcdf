import type { Post } from '../../article/post.ts';
import { isFresh } from '../../cache/entry.ts';
import type { CachedResource, Resource } from '../../upstream/cached-resource.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { Client } from '../../upstream/rate-limiter.ts';
import { detectRefusal } from '../../upstream/refusal.ts';
import { unexpectedStatus } from '../../upstream/response.ts';
import type { PostRef } from '../../url/post.ts';
import { parsePostId } from '../../url/target.ts';
import { type Failure, isAbsence, isFailure } from '../../util/failure.ts';
import { MINUTE } from '../../util/units.ts';
import type { Worker } from '../../util/worker.ts';
import type { Publications } from './publications.ts';
import type { feedItemToPost } from './to-post.ts';
import type { FeedItem, parseFeed } from './xml.ts';

/** Medium sends ten. */
const MAX_ITEMS = 50;

/** Medium's public RSS feeds, which hold the newest posts of an author or a publication. */
export const mediumFeeds = (origin: string, http: HttpClient, worker: Worker): Resource<string, FeedItem[]> => ({
  name: 'feed',
  key: (owner) => owner,
  service: 'feeds',
  lifetimes: { found: 5 * MINUTE, absent: 5 * MINUTE, isFailure: MINUTE },
  async fetch(owner) {
    const response = await http.read({
      url: `${origin}/feed/${owner}`,
      headers: { accept: 'application/rss+xml, text/xml' },
    });
    if (isFailure(response)) return response;
    if (response.status === 404 || response.status === 410) return { failure: 'missing' };
    const items =
      response.status === 200
        ? await worker.run<typeof parseFeed>('medium/feed/xml#parseFeed', response.body)
        : undefined;
    return items ?? detectRefusal(response) ?? unexpectedStatus(response);
  },
});

export interface Feed {
  owner: string;
  fetchedAt: number;
  items: Map<string, FeedItem>;
}

export class Feeds {
  constructor(
    readonly source: CachedResource<string, FeedItem[]>,
    private readonly publications: Publications,
    private readonly worker: Worker,
  ) {}

  /** The feeds that may hold the post, likeliest first. Each is fetched only when the caller goes on to it. */
  async *near(ref: PostRef, client: Client): AsyncIterable<Feed | Failure> {
    const named = ref.owner?.toLowerCase();
    const hosted = await this.publications.ownersOf(ref);
    const owners = new Set([...hosted.map((owner) => owner.toLowerCase()), ...(named ? [named] : [])]);
    for (const owner of owners) {
      const old = await this.source.kept(owner);
      const { value, storedAt } = old && isFresh(old) ? old : await this.source.refresh(owner, old, client);
      if (!isFailure(value)) yield { owner, fetchedAt: storedAt, items: byId(value) };
      else if (!isAbsence(value)) yield value;
      // A subdomain that is no author's may be a publication's.
      else if (owner === named && /^@\w/.test(owner)) owners.add(owner.slice(1));
    }
  }

  async read({ owner, items }: Feed, id: string): Promise<Post | undefined> {
    const item = items.get(id);
    const post =
      item && (await this.worker.run<typeof feedItemToPost>('medium/feed/to-post#feedItemToPost', { item, id, owner }));
    if (!post || isFailure(post)) return undefined;
    // An author's feed also has posts on publications' hosts, and only a whole post says that it is not one of those.
    if (!owner.startsWith('@') || (post.extent === 'whole' && !post.publication)) this.publications.learn(post, owner);
    return post;
  }
}

function byId(items: FeedItem[]): Map<string, FeedItem> {
  return new Map(
    items.slice(0, MAX_ITEMS).flatMap((item) => {
      const id = parsePostId(item.guid.trim()) ?? parsePostId(item.link.trim());
      return id ? [[id, item]] : [];
    }),
  );
}
