import { type Article, type Heading, oneLine, plainText } from './nodes.ts';

export interface ContentsEntry {
  id: string;
  label: string;
  children: ContentsEntry[];
}

const LONG_POST_CHARACTERS = 6000;

/** The headings, two levels deep. A small heading before any large one stands at the top level. */
export function contentsOf(article: Article): ContentsEntry[] {
  const entries: ContentsEntry[] = [];
  let parent: { entry: ContentsEntry; depth: number } | undefined;
  for (const { id, depth, children } of headingsOf(article)) {
    if (!id) continue;
    const entry = { id, label: oneLine(children), children: [] };
    if (parent && depth > parent.depth) parent.entry.children.push(entry);
    else {
      entries.push(entry);
      parent = { entry, depth };
    }
  }
  return entries;
}

/** An EPUB's table of contents starts with the title, which links to the top. */
export function bookContentsOf(article: Article): ContentsEntry[] {
  return [{ id: '', label: article.title.text, children: [] }, ...contentsOf(article)];
}

export function needsContents(article: Article): boolean {
  const headings = headingsOf(article).length;
  if (headings < 3) return false;
  if (headings >= 6) return true;
  const length = article.children.reduce(
    (sum, block) => sum + (block.type === 'paragraph' ? plainText(block.children).length : 0),
    0,
  );
  return length >= LONG_POST_CHARACTERS;
}

function headingsOf({ children }: Article): Heading[] {
  return children.filter((block) => block.type === 'heading');
}
