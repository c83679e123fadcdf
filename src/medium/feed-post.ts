import { MEDIUM, subdomainOf } from '../address/domains.ts';
import { destinationOf, webAddress } from '../address/link.ts';
import { Budget } from '../article/budget.ts';
import { languageOfText } from '../article/language-guess.ts';
import { opensWithTitle, repeatsTitle } from '../article/opening.ts';
import type { Credit, Paragraph, Post } from '../article/post.ts';
import { paragraphsOfHtml } from './feed-html.ts';
import type { FeedItem } from './feed-xml.ts';

const PARSING_BUDGET_MS = 2000;
const CLOSING_LINE =
  / was originally published in (.{1,200}) on Medium, where people are continuing the conversation[^.]*\.\s*$/;
/** Reworded titles in real feeds are more alike than this, and real first sections less. */
const SAME_TITLE = 0.5;

/** The post that an item of `owner`'s feed holds, unless its HTML is too much to read. */
export function postOfItem({ item, id, owner }: { item: FeedItem; id: string; owner: string }): Post | undefined {
  const whole = item['content:encoded'];
  const paragraphs = new Budget(PARSING_BUDGET_MS).attempt(() => paragraphsOfHtml(whole || item.description));
  if (!paragraphs) return undefined;
  const publication = takeClosingLine(paragraphs);
  const title = settleTitle(paragraphs, item.title.trim());

  const author = item['dc:creator'].trim();
  const host = webAddress(item.link)?.hostname;
  const link = destinationOf(item.link, host);
  return {
    title,
    description: '',
    url: link?.path ? link.url : `${MEDIUM}/p/${id}`,
    language: languageOfText(paragraphs),
    publishedAt: Date.parse(item.pubDate) || undefined,
    revisedAt: Date.parse(item['atom:updated'] ?? '') || undefined,
    tags: item.category,
    author: author ? { name: author, url: owner.startsWith('@') ? `${MEDIUM}/${owner}` : undefined } : undefined,
    publication,
    domain: host && host !== 'medium.com' && !subdomainOf(host) ? host : undefined,
    source: 'feed',
    extent: whole && !whole.includes('"medium-feed-link"') ? 'whole' : 'opening',
    paragraphs,
  };
}

/** Removes the rule and the line that Medium adds to a publication's post, and gives the publication that it names. */
function takeClosingLine(paragraphs: Paragraph[]): Credit | undefined {
  const last = paragraphs.at(-1);
  const name = CLOSING_LINE.exec(last?.text.slice(-400) ?? '')?.[1];
  if (!last || !name || paragraphs.at(-2)?.type !== 'HR') return undefined;
  paragraphs.splice(-2);
  const href = webAddress(last.markups.findLast(({ type }) => type === 'A')?.href ?? '')?.href;
  return { name, url: href && destinationOf(href)?.url };
}

/** A feed leaves the title out of the body unless it is worded differently there. This sees that it is there once. */
function settleTitle(paragraphs: Paragraph[], title: string): string {
  const opening = paragraphs.filter(({ type }) => type !== 'IMG').slice(0, 2);
  const [first, second] = opening;
  if (opensWithTitle(first, title) || opening.some((paragraph) => repeatsTitle(paragraph, title))) return title;
  const own = (first?.type === 'H4' ? [first, second] : [first]).find(
    (paragraph) => paragraph?.type.startsWith('H') && likeness(paragraph.text, title) >= SAME_TITLE,
  );
  if (own) return own.text;
  paragraphs.unshift({ type: 'H3', text: title || 'Untitled', markups: [] });
  return title;
}

/** The share of neighbouring letters that two texts have in common: Dice's coefficient. */
function likeness(one: string, other: string): number {
  const [ours, theirs] = [pairsIn(one), pairsIn(other)];
  return (2 * [...ours].filter((pair) => theirs.has(pair)).length) / (ours.size + theirs.size || 1);
}

function pairsIn(text: string): Set<string> {
  const letters =
    text
      .slice(0, 300)
      .toLowerCase()
      .match(/[\p{L}\p{N}]/gu) ?? [];
  return new Set(letters.slice(1).map((letter, at) => letters[at] + letter));
}
