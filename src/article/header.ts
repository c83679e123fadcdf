import { isBlank } from './blocks.ts';
import type { Paragraph } from './post.ts';

/** The paragraphs that the article's header shows. Medium does not mark them, so they are found by position. */
export interface Header {
  kicker?: Paragraph;
  title?: Paragraph;
  subtitle?: Paragraph;
  /** The body starts with the title's text, in a paragraph that is too long to serve as the title. */
  isRepeated?: boolean;
}

/** How far into the body a heading that repeats the title is still taken for the title. */
const MAX_TITLE_POSITION = 4;
const MAX_TITLE_LENGTH = 300;

export function findHeader(paragraphs: Paragraph[], postTitle: string): Header {
  const shown = paragraphs.filter((paragraph) => !isBlank(paragraph));
  const [first, second, third] = shown.slice(shown.findIndex(({ type }) => type !== 'IMG'));
  if (!first) return {};

  const hasKicker = first.type === 'H4' && isLargeHeading(second) && !repeatsTitle(first, postTitle);
  if (hasKicker) return { kicker: first, title: second, subtitle: asSubtitle(third) };
  if (isLargeHeading(first) || repeatsTitle(first, postTitle)) return { title: first, subtitle: asSubtitle(second) };

  // An epigraph or a notice may stand before the title.
  const laterTitle = shown.slice(0, MAX_TITLE_POSITION).find((paragraph) => repeatsTitle(paragraph, postTitle));
  if (laterTitle) return { title: laterTitle };
  if (!opensWithTitle(first, postTitle)) return {};
  return first.text.length > MAX_TITLE_LENGTH ? { isRepeated: true } : { title: first };
}

function asSubtitle(afterTitle: Paragraph | undefined): Paragraph | undefined {
  return afterTitle?.type === 'H4' && !afterTitle.startsSection ? afterTitle : undefined;
}

/** A reply has no heading, and Medium takes its first sentence for the title. */
export function opensWithTitle(paragraph: Paragraph | undefined, postTitle: string): boolean {
  const title = withoutSpaces(postTitle);
  if (paragraph?.type !== 'P' || title.length < 2) return false;
  const text = withoutSpaces(paragraph.text);
  // A title of its own may well be the first words of a longer sentence.
  const isSentence = /[\p{Sentence_Terminal}…]['"’”)]*$/u.test(title) || paragraph.text.startsWith(`${postTitle}\n`);
  return isSentence ? text.startsWith(title.replace(/…$/, '')) : text === title;
}

/** Medium cuts a long title with an ellipsis, and puts its own spaces around a heading's punctuation. */
export function repeatsTitle(paragraph: Paragraph | undefined, postTitle: string): boolean {
  if (!paragraph || !/^H[1-4]$/.test(paragraph.type)) return false;
  const heading = withoutSpaces(paragraph.text);
  const title = withoutSpaces(postTitle);
  return heading === title || (title.length > 1 && title.endsWith('…') && heading.startsWith(title.slice(0, -1)));
}

export function isLargeHeading(paragraph: Paragraph | undefined): boolean {
  return /^H[1-3]$/.test(paragraph?.type ?? '');
}

function withoutSpaces(text: string): string {
  return text.replace(/\s/g, '');
}
