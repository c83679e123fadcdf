import { textBlock, toBlocks } from './blocks.ts';
import type { Conversion, Manuscript, Parsers } from './conversion.ts';
import { lines, proseInlines } from './inlines.ts';
import { languageOf } from './language.ts';
import type { Article } from './nodes.ts';
import { noticesFor } from './notices.ts';
import { openingOf } from './opening.ts';
import type { Paragraph } from './post.ts';

const GIST_CHARACTERS_PER_PAGE = 1_000_000;

/** Post → node tree. It does no I/O: the gists are already in the store. */
export function toArticle({ post, gists = new Map(), keptForMs }: Manuscript, parsers: Parsers): Article {
  const conversion: Conversion = {
    ownDomain: post.domain,
    gists,
    parsers,
    gistRoom: GIST_CHARACTERS_PER_PAGE,
  };
  const paragraphs = withUsableNames(post.paragraphs);
  const { kicker, title, subtitle } = openingOf(paragraphs, post.title);
  return {
    title: {
      id: title?.name,
      children: title ? proseInlines(title, post.domain) : lines(post.title.trim() || 'Untitled'),
    },
    kicker: kicker && textBlock(kicker, conversion),
    subtitle: subtitle && textBlock(subtitle, conversion),
    description: post.description,
    author: post.author,
    publication: post.publication,
    publishedAt: post.publishedAt,
    readingMinutes: post.readingMinutes,
    url: post.url,
    canonicalUrl: post.canonicalUrl ?? post.url,
    ...languageOf(post),
    notices: noticesFor(post, keptForMs),
    children: toBlocks(paragraphs, [kicker, title, subtitle], conversion),
  };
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
