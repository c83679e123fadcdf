import { isLargeHeading, opensWithTitle, repeatsTitle } from '../../article/header.ts';
import { guessLanguage } from '../../article/language-guess.ts';
import type { Credit, Paragraph, Post } from '../../article/post.ts';
import { MEDIUM, subdomainOf } from '../../url/domains.ts';
import { parseHttpUrl, resolveLink } from '../../url/link.ts';
import { ownerSegment } from '../../url/post.ts';
import { TimeBudget } from '../../util/time-budget.ts';
import { htmlToParagraphs } from './html.ts';
import type { FeedItem } from './xml.ts';

const PARSING_BUDGET_MS = 2000;
const CLOSING_LINE =
  / was originally published in (.{1,200}) on Medium, where people are continuing the conversation[^.]*\.\s*$/;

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
    feedOwner: owner,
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

/** Gives the post's title, and adds it as a heading unless the body already opens with it. */
function ensureSingleTitle(paragraphs: Paragraph[], title: string): string {
  const [first, second] = paragraphs.filter(({ type }) => type !== 'IMG');
  if (opensWithTitle(first, title)) return title;

  // A kicker or an epigraph may stand before the title, but a large heading may not.
  const candidates = isLargeHeading(first) ? [first] : [first, second];
  const heading = candidates.find((paragraph) => repeatsTitle(paragraph, title) || hasTitlesWords(paragraph, title));
  if (heading) return heading.text;
  paragraphs.unshift({ type: 'H3', text: title || 'Untitled', markups: [] });
  return title;
}

/** Whether a heading has the title's letters and digits, or continues those of a title that Medium has cut short. */
function hasTitlesWords(paragraph: Paragraph | undefined, title: string): boolean {
  const inTitle = lettersAndDigits(title);
  if (!inTitle || !paragraph?.type.startsWith('H')) return false;
  const inHeading = lettersAndDigits(paragraph.text);
  return title.endsWith('…') ? inHeading.startsWith(inTitle) : inHeading === inTitle;
}

function lettersAndDigits(text: string): string {
  return text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}
