import { XMLParser } from 'fast-xml-parser';
import * as v from 'valibot';
import { MEDIUM } from '../address/domains.ts';
import { destinationOf } from '../address/link.ts';
import { targetOf } from '../address/target.ts';
import { Budget } from '../article/budget.ts';
import { repeatsTitle } from '../article/opening.ts';
import type { Paragraph, Post } from '../article/post.ts';
import { listOf, text } from '../base/lenient.ts';
import { paragraphsOfHtml } from './feed-html.ts';

const PARSING_BUDGET_MS = 1000;

const Item = v.object({
  guid: text,
  title: text,
  link: text,
  pubDate: text,
  description: text,
  'dc:creator': text,
  'content:encoded': text,
});
const Feed = v.object({ rss: v.object({ channel: v.object({ item: listOf(Item) }) }) });

export type FeedItem = v.InferOutput<typeof Item>;

const parser = new XMLParser({ parseTagValue: false, htmlEntities: true, isArray: (name) => name === 'item' });

/** Undefined for anything but a whole RSS feed: one that is cut off would give part of a post as the whole. */
export function itemsOfFeed(xml: string): FeedItem[] | undefined {
  if (!xml.trimEnd().endsWith('</rss>')) return undefined;
  const feed = v.safeParse(
    Feed,
    new Budget(PARSING_BUDGET_MS).attempt(() => parser.parse(xml)),
  );
  return feed.success ? feed.output.rss.channel.item : undefined;
}

export function postInFeed(items: FeedItem[], id: string, owner: string): Post | undefined {
  const item = items.find(({ guid, link }) => [guid, link].some((address) => idIn(address) === id));
  if (!item) return undefined;
  const whole = item['content:encoded'];
  const body = new Budget(PARSING_BUDGET_MS).attempt(() => paragraphsOfHtml(whole || item.description));
  if (!body) return undefined;

  const [title, author] = [item.title.trim(), item['dc:creator'].trim()];
  // A feed leaves the title out of the body, where the first heading would then be taken for it.
  const hasTitle = body.slice(0, 2).some((paragraph) => repeatsTitle(paragraph, title));
  const heading: Paragraph[] = hasTitle ? [] : [{ type: 'H3', text: title || 'Untitled', markups: [] }];
  const link = destinationOf(item.link);
  return {
    title,
    description: '',
    url: link?.path ? link.url : `${MEDIUM}/p/${id}`,
    publishedAt: Date.parse(item.pubDate) || undefined,
    author: author ? { name: author, url: owner.startsWith('@') ? `${MEDIUM}/${owner}` : undefined } : undefined,
    source: 'feed',
    extent: whole && !whole.includes('"medium-feed-link"') ? 'whole' : 'opening',
    paragraphs: [...heading, ...body],
  };
}

function idIn(address: string): string | undefined {
  const target = targetOf(address.trim());
  return target.kind === 'post' ? target.id : undefined;
}
