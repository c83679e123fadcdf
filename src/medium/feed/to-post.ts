import { opensWithTitle, repeatsTitle } from '../../article/header.ts';
import { guessLanguage } from '../../article/language-guess.ts';
import type { Credit, Paragraph, Post } from '../../article/post.ts';
import { TimeBudget } from '../../article/time-budget.ts';
import { MEDIUM, subdomainOf } from '../../url/domains.ts';
import { parseHttpUrl, resolveLink } from '../../url/link.ts';
import { ownerSegment } from '../../url/post.ts';
import { htmlToParagraphs } from './html.ts';
import type { FeedItem } from './xml.ts';

const PARSING_BUDGET_MS = 2000;
const CLOSING_LINE =
  / was originally published in (.{1,200}) on Medium, where people are continuing the conversation[^.]*\.\s*$/;
/** Reworded titles in real feeds are more alike than this, and real first sections less. */
const TITLE_SIMILARITY = 0.5;

/** Converts an item of `owner`'s feed. Undefined if parsing its HTML times out. */
export function feedItemToPost({ item, id, owner }: { item: FeedItem; id: string; owner: string }): Post | undefined {
  const whole = item['content:encoded'];
  const paragraphs = new TimeBudget(PARSING_BUDGET_MS).attempt(() => htmlToParagraphs(whole || item.description));
  if (!paragraphs) return undefined;
  const publication = removeClosingLine(paragraphs);
  const title = ensureSingleTitle(paragraphs, item.title.trim());

  const author = item['dc:creator'].trim();
  const host = parseHttpUrl(item.link)?.hostname;
  const link = resolveLink(item.link, host);
  return {
    title,
    description: '',
    url: link?.path ? link.url : `${MEDIUM}/p/${id}`,
    language: guessLanguage(paragraphs),
    publishedAt: Date.parse(item.pubDate) || undefined,
    revisedAt: Date.parse(item['atom:updated'] ?? '') || undefined,
    tags: item.category,
    author: author
      ? { name: author, url: owner.startsWith('@') ? `${MEDIUM}/${ownerSegment(owner)}` : undefined }
      : undefined,
    publication,
    domain: host && host !== 'medium.com' && !subdomainOf(host) ? host : undefined,
    source: 'feed',
    extent: whole && !whole.includes('"medium-feed-link"') ? 'whole' : 'opening',
    paragraphs,
  };
}

/** Removes the rule and the line that Medium adds to a publication's post, and gives the publication that it names. */
function removeClosingLine(paragraphs: Paragraph[]): Credit | undefined {
  const last = paragraphs.at(-1);
  const name = CLOSING_LINE.exec(last?.text.slice(-400) ?? '')?.[1];
  if (!last || !name || paragraphs.at(-2)?.type !== 'HR') return undefined;
  paragraphs.splice(-2);
  const href = parseHttpUrl(last.markups.findLast(({ type }) => type === 'A')?.href ?? '')?.href;
  return { name, url: href && resolveLink(href)?.url };
}

/** A feed's body has the title only if it words it differently. This makes the title appear exactly once. */
function ensureSingleTitle(paragraphs: Paragraph[], title: string): string {
  const firstParagraphs = paragraphs.filter(({ type }) => type !== 'IMG').slice(0, 2);
  const [first, second] = firstParagraphs;
  if (opensWithTitle(first, title) || firstParagraphs.some((paragraph) => repeatsTitle(paragraph, title))) return title;
  const own = (first?.type === 'H4' ? [first, second] : [first]).find(
    (paragraph) => paragraph?.type.startsWith('H') && similarity(paragraph.text, title) >= TITLE_SIMILARITY,
  );
  if (own) return own.text;
  paragraphs.unshift({ type: 'H3', text: title || 'Untitled', markups: [] });
  return title;
}

/** Dice's coefficient over the two texts' character bigrams. */
function similarity(one: string, other: string): number {
  const [ours, theirs] = [bigrams(one), bigrams(other)];
  return (2 * [...ours].filter((pair) => theirs.has(pair)).length) / (ours.size + theirs.size || 1);
}

function bigrams(text: string): Set<string> {
  const characters =
    text
      .slice(0, 300)
      .toLowerCase()
      .match(/[\p{L}\p{N}]/gu) ?? [];
  return new Set(characters.slice(1).map((letter, at) => characters[at] + letter));
}
