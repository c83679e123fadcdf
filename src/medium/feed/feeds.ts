import type { Post } from '../../article/post.ts';
import type { CachedResource } from '../../upstream/cached-resource.ts';
import type { HttpClient } from '../../upstream/http.ts';
import type { Requester } from '../../upstream/rate-limiter.ts';
import { failureOf } from '../../upstream/refusal.ts';
import type { Resource } from '../../upstream/resource.ts';
import { ownersNamed } from '../../url/feed.ts';
import { ownerSegment, type PostRef } from '../../url/post.ts';
import { parsePostId } from '../../url/target.ts';
import { type Failure, isAbsence, isFailure } from '../../util/failure.ts';
import type { Worker } from '../../util/worker.ts';
import type { Publications } from './publications.ts';
import type { feedItemToPost } from './to-post.ts';
import type { FeedItem, parseFeed } from './xml.ts';

/** Medium sends ten. */
const MAX_ITEMS = 50;

/** Medium's public RSS feeds, which hold the newest posts of an author or a publication. */
export function feedResource(origin: string, http: HttpClient, worker: Worker): Resource<string, FeedItem[]> {
  return {
    namespace: 'feed',
    key: (owner) => owner,
    service: 'feeds',
    async fetch(owner) {
      const response = await http.read({
        url: `${origin}/feed/${ownerSegment(owner)}`,
        headers: { accept: 'application/rss+xml, text/xml' },
      });
      if (isFailure(response)) return response;
      if (response.status !== 200) return failureOf(response, 'missing');
      const items = await worker.run<typeof parseFeed>('medium/feed/xml#parseFeed', response.body);
      return items ?? failureOf(response, 'missing');
    },
  };
}

export interface Feed {
  owner: string;
  requestedAt: number;
  /** By post id. */
  items: Map<string, FeedItem>;
}

export class Feeds {
  constructor(
    readonly cached: CachedResource<string, FeedItem[]>,
    readonly publications: Publications,
    private readonly worker: Worker,
  ) {}

  /** The feeds that may hold the post, likeliest first. Each is fetched only when the caller gets to it. */
  async *candidates(ref: PostRef, requester: Requester): AsyncIterable<Feed | Failure> {
    const inUrl = ref.owner?.toLowerCase();
    const byHost = (await this.publications.ownersOf(ref)).map((owner) => owner.toLowerCase());
    const owners = new Set(inUrl ? [...byHost, inUrl] : byHost);
    for (const owner of owners) {
      let feed = await this.#read(owner, requester);
      if (!feed && owner === inUrl) feed = await this.#read(otherSpelling(owner), requester);
      if (feed) yield feed;
    }
  }

  /** The feed that `parseFeedName` has named. */
  async readNamed(name: string, requester: Requester): Promise<Feed | Failure> {
    for (const owner of ownersNamed(name)) {
      const feed = await this.#read(owner, requester);
      if (feed) return feed;
    }
    return { failure: 'missing' };
  }

  /** Undefined if Medium has no such feed. */
  async #read(owner: string, requester: Requester): Promise<Feed | Failure | undefined> {
    const { value, requestedAt } = await this.cached.read(owner, requester);
    if (!isFailure(value)) return { owner, requestedAt, items: byId(value) };
    return isAbsence(value) ? undefined : value;
  }

  async toPost({ owner, items }: Feed, id: string): Promise<Post | undefined> {
    const item = items.get(id);
    if (!item) return undefined;
    const post = await this.worker.run<typeof feedItemToPost>('medium/feed/to-post#feedItemToPost', {
      item,
      id,
      owner,
    });
    if (!post || isFailure(post)) return undefined;
    // An author's feed also has posts on publications' hosts, and only a whole post shows that it is not one of those.
    const isOnOwnersHost = !owner.startsWith('@') || (post.extent === 'whole' && !post.publication);
    if (isOnOwnersHost) await this.publications.learn(post, owner);
    return post;
  }
}

/** A subdomain may be an author's or a publication's, and tools write it into a path with or without the `@`. */
function otherSpelling(owner: string): string {
  if (/^@\w/.test(owner)) return owner.slice(1);
  return owner.startsWith('@') ? owner : `@${owner}`;
}

function byId(items: FeedItem[]): Map<string, FeedItem> {
  return new Map(
    items.slice(0, MAX_ITEMS).flatMap((item) => {
      const id = parsePostId(item.guid.trim()) ?? parsePostId(item.link.trim());
      return id ? [[id, item]] : [];
    }),
  );
}
