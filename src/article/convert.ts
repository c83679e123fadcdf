import { DAY } from '../base/units.ts';
import { textBlock, toBlocks } from './blocks.ts';
import type { Conversion, Manuscript, Parsers } from './conversion.ts';
import { lines, proseInlines } from './inlines.ts';
import { languageOf } from './language.ts';
import { type Article, oneLine, type Title } from './nodes.ts';
import { noticesFor } from './notices.ts';
import { type Opening, openingOf } from './opening.ts';
import type { Paragraph, Post } from './post.ts';

const GIST_CHARACTERS_PER_PAGE = 1_000_000;
const MAX_TAGS = 10;

/** Post → node tree. It does no I/O: the gists are already in the store. */
export function toArticle({ post, gists = new Map(), keptForMs }: Manuscript, parsers: Parsers): Article {
  const conversion: Conversion = {
    ownDomain: post.domain,
    gists,
    parsers,
    gistRoom: GIST_CHARACTERS_PER_PAGE,
  };
  const paragraphs = withUsableNames(post.paragraphs);
  const opening = openingOf(paragraphs, post.title);
  const { kicker, title, subtitle } = opening;
  const { publishedAt, revisedAt = 0 } = post;
  return {
    title: titleOf(opening, post),
    kicker: kicker && textBlock(kicker, conversion),
    subtitle: subtitle && textBlock(subtitle, conversion),
    description: post.description,
    author: post.author,
    publication: post.publication,
    publishedAt,
    revisedAt: publishedAt && revisedAt - publishedAt > DAY ? revisedAt : undefined,
    tags: [
      ...new Set(post.tags?.slice(0, MAX_TAGS).map((tag) => oneLine(lines(tag.slice(0, 100).toWellFormed())))),
    ].filter(Boolean),
    readingMinutes: post.readingMinutes,
    url: post.url,
    canonicalUrl: post.canonicalUrl ?? post.url,
    ...languageOf(post),
    notices: noticesFor(post, keptForMs),
    children: toBlocks(paragraphs, [kicker, title, subtitle], conversion),
  };
}

function titleOf({ title, isRepeated }: Opening, post: Post): Title {
  const given = lines(post.title.trim() || 'Untitled');
  if (!title) return { text: oneLine(given), children: given, opening: isRepeated ? 'repeated' : undefined };
  const children = proseInlines(title, post.domain);
  if (title.type !== 'P') return { id: title.name, text: oneLine(children), children };
  return { id: title.name, text: oneLine(given), children, opening: 'paragraph' };
}

/** Names become ids, so each must be valid and unique, and every heading needs one to be linked to. */
function withUsableNames(paragraphs: Paragraph[]): Paragraph[] {
  const taken = new Set<string>();
  const claim = (name: string | undefined): string | undefined => {
    if (!name || taken.has(name) || !/^[\w.:-]{1,64}$/.test(name)) return undefined;
    taken.add(name);
    return name;
  };
  return paragraphs.map((paragraph, index) => {
    const name = claim(paragraph.name) ?? (paragraph.type.startsWith('H') ? claim(`heading-${index}`) : undefined);
    return name === paragraph.name ? paragraph : { ...paragraph, name };
  });
}
