import type { PostAddress } from '../address/post.ts';
import type { Post } from '../article/post.ts';
import { failed } from '../base/failure.ts';
import { MINUTE } from '../base/units.ts';
import { fromUtf8 } from '../base/utf8.ts';
import { unexpected } from '../upstream/answer.ts';
import type { Http } from '../upstream/http.ts';
import type { Kind, Source } from '../upstream/source.ts';
import { type FeedItem, itemsOfFeed, postInFeed } from './feed-xml.ts';
import { refusalIn } from './refusal.ts';

export type Feeds = Source<string, FeedItem[]>;

/** Medium's public RSS feeds, which hold the ten newest posts of an author or a publication. */
export const feeds = (origin: string, http: Http): Kind<string, FeedItem[]> => ({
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
    const items = answer.status === 200 ? itemsOfFeed(fromUtf8(answer.body)) : undefined;
    return items ?? refusalIn(answer) ?? unexpected(answer);
  },
});

export async function postFromFeed(source: Feeds, { id, owner = '' }: PostAddress): Promise<Post | undefined> {
  const feed = await source.get(owner.toLowerCase());
  if (!failed(feed)) return postInFeed(feed, id, owner);
  // `name.medium.com` reaches us as `@name`, and may be a publication.
  const mayBePublication = feed.failure === 'missing' && owner.startsWith('@');
  return mayBePublication ? postFromFeed(source, { id, slug: id, owner: owner.slice(1) }) : undefined;
}
