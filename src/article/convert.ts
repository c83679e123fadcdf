import { withoutPersonalParams } from '../url/tracking.ts';
import { DAY } from '../util/units.ts';
import { textBlock, toBlocks, toSections } from './blocks.ts';
import { guessLanguages } from './code.ts';
import type { ArticleInput, ConversionContext, Parsers } from './context.ts';
import { normalizeFeedCopy } from './feed-copy.ts';
import { linkFootnotes } from './footnotes.ts';
import { dropPicturesPastPageLimit, newGistBudget } from './gist/budget.ts';
import { isShownWhole } from './gist/omission.ts';
import { findHeader, type Header } from './header.ts';
import { lines, proseInlines } from './inlines.ts';
import { languageOf } from './language.ts';
import { type Article, type Block, oneLine, type Title } from './nodes.ts';
import { closingNoticeFor, noticesFor } from './notices.ts';
import { withOwnLinksAsFragments } from './own-links.ts';
import type { Paragraph, Post } from './post.ts';
import { minutesToRead } from './words.ts';

const MAX_TAGS = 10;
/** Footnotes make ids of their own that start with `paragraph-` and `marker-`. */
const USABLE_NAME = /^(?!paragraph-|marker-)[\w.:-]{1,64}$/;

/** Converts a post to the node tree. It does no I/O: the gists are already in the input. */
export function toArticle(input: ArticleInput, parsers: Parsers): Article {
  const post = input.post.source === 'feed' ? normalizeFeedCopy(input.post) : input.post;
  const paragraphs = withUsableNames(withOwnLinksAsFragments(post));
  const header = findHeader(paragraphs, post.title);
  const { kicker, title, subtitle } = header;
  const headerParagraphs = new Set([kicker, title, subtitle]);
  const sections = toSections(linkFootnotes(paragraphs, headerParagraphs, post), headerParagraphs);
  const context: ConversionContext = {
    ownDomain: post.domain,
    gists: input.gists ?? new Map(),
    parsers,
    guessedLanguages: guessLanguages(
      sections.flatMap(({ runs }) => runs),
      parsers,
    ),
    gistBudget: newGistBudget(),
  };
  const children = toBlocks(sections, context);
  if (context.gists.size > 0) dropPicturesPastPageLimit(children);
  const lacksEmbeds = children.some(isIncompleteEmbed);
  const { publishedAt, revisedAt = 0, canonicalUrl = post.url } = post;
  return {
    title: titleOf(header, post),
    kicker: kicker && textBlock(kicker, context),
    subtitle: subtitle && textBlock(subtitle, context),
    description: post.description,
    author: post.author,
    publication: post.publication,
    publishedAt,
    revisedAt: publishedAt && revisedAt - publishedAt > DAY ? revisedAt : undefined,
    tags: [
      ...new Set(post.tags?.slice(0, MAX_TAGS).map((tag) => oneLine(lines(tag.slice(0, 100).toWellFormed())))),
    ].filter(Boolean),
    readingMinutes: readingMinutesOf(post),
    url: post.url && withoutPersonalParams(post.url),
    canonicalUrl: canonicalUrl && withoutPersonalParams(canonicalUrl),
    ...languageOf(post),
    notices: noticesFor(input, lacksEmbeds),
    isComplete: post.extent === 'whole' && !lacksEmbeds,
    closingNotice: closingNoticeFor(post),
    children,
  };
}

function isIncompleteEmbed(block: Block): boolean {
  if (block.type === 'gist') return !isShownWhole(block);
  return block.type === 'embed' && block.notice !== undefined;
}

/** A feed gives no reading time. */
function readingMinutesOf({ readingMinutes, source, extent, paragraphs }: Post): number | undefined {
  if (source === 'api' || extent !== 'whole') return readingMinutes;
  return minutesToRead(paragraphs.map(({ text }) => text).join(' ')) || undefined;
}

function titleOf({ title, isRepeated }: Header, post: Post): Title {
  const given = lines(post.title.trim() || 'Untitled');
  if (!title) return { text: oneLine(given), children: given, fromBody: isRepeated ? 'repeated' : undefined };
  const children = proseInlines(title, post.domain);
  if (title.type !== 'P') return { id: title.name, text: oneLine(children), children };
  return { id: title.name, text: oneLine(given), children, fromBody: 'paragraph' };
}

/** Names become ids, so each must be valid and unique, and a heading or an embed needs one to be linked to. */
function withUsableNames(paragraphs: Paragraph[]): Paragraph[] {
  const taken = new Set<string>();
  const isFree = (name: string | undefined): boolean => !!name && !taken.has(name) && USABLE_NAME.test(name);
  return paragraphs.map((paragraph, index) => {
    const name = [paragraph.name, fallbackName(paragraph, index)].find(isFree);
    if (name) taken.add(name);
    return name === paragraph.name ? paragraph : { ...paragraph, name };
  });
}

function fallbackName({ type }: Paragraph, index: number): string | undefined {
  if (type === 'IFRAME') return `embed-${index}`;
  return type.startsWith('H') ? `heading-${index}` : undefined;
}
