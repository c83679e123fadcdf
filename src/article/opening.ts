import { isBlank } from './blocks.ts';
import type { Paragraph } from './post.ts';

/** The paragraphs that the article's header shows. Medium marks none of them: only their places tell. */
export interface Opening {
  kicker?: Paragraph;
  title?: Paragraph;
  subtitle?: Paragraph;
}

/** How far into the body a heading that repeats the title is still taken for the title. */
const FIRST_PLACES = 4;

export function openingOf(paragraphs: Paragraph[], postTitle: string): Opening {
  const shown = paragraphs.filter((paragraph) => !isBlank(paragraph));
  const start = shown.findIndex(({ type }) => type !== 'IMG');
  const [first, second] = [shown[start], shown[start + 1]];
  const withSubtitle = (title: Paragraph | undefined, next: Paragraph | undefined): Opening => ({
    title,
    subtitle: next?.type === 'H4' && !next.startsSection ? next : undefined,
  });

  if (first?.type === 'H4' && isLargeHeading(second) && !repeatsTitle(first, postTitle)) {
    return { kicker: first, ...withSubtitle(second, shown[start + 2]) };
  }
  if (isLargeHeading(first) || repeatsTitle(first, postTitle)) return withSubtitle(first, second);
  return { title: shown.slice(0, FIRST_PLACES).find((paragraph) => repeatsTitle(paragraph, postTitle)) };
}

/** Medium cuts a long title with an ellipsis, and puts its own spaces around a heading's punctuation. */
export function repeatsTitle(paragraph: Paragraph | undefined, postTitle: string): boolean {
  if (!paragraph || !/^H[1-4]$/.test(paragraph.type)) return false;
  const [heading, title] = [paragraph.text.replace(/\s/g, ''), postTitle.replace(/\s/g, '')];
  return heading === title || (title.length > 1 && title.endsWith('…') && heading.startsWith(title.slice(0, -1)));
}

function isLargeHeading(paragraph: Paragraph | undefined): boolean {
  return /^H[1-3]$/.test(paragraph?.type ?? '');
}
