import { XMLParser } from 'fast-xml-parser';
import * as v from 'valibot';
import { listOf, text } from '../../util/lenient.ts';
import { TimeBudget } from '../../util/time-budget.ts';

const PARSING_BUDGET_MS = 2000;

const Item = v.object({
  guid: text,
  title: text,
  link: text,
  pubDate: text,
  description: text,
  'dc:creator': text,
  'content:encoded': text,
  // These two are absent from what 1.0.0 stored.
  category: v.optional(listOf(v.string())),
  'atom:updated': v.optional(text),
});
const Feed = v.object({ rss: v.object({ channel: v.object({ item: listOf(Item) }) }) });

export type FeedItem = v.InferOutput<typeof Item>;

const parser = new XMLParser({
  parseTagValue: false,
  htmlEntities: true,
  isArray: (name) => name === 'item' || name === 'category',
});

/** Undefined for anything but a whole RSS feed: one that is cut off would give part of a post as the whole. */
export function parseFeed(body: Uint8Array): FeedItem[] | undefined {
  const xml = new TextDecoder().decode(body);
  if (!xml.trimEnd().endsWith('</rss>')) return undefined;
  const feed = v.safeParse(
    Feed,
    new TimeBudget(PARSING_BUDGET_MS).attempt(() => parser.parse(xml)),
  );
  return feed.success ? feed.output.rss.channel.item : undefined;
}
