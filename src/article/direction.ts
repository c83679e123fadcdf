import type { Inline } from './nodes.ts';
import { wordsOf } from './words.ts';

export type Direction = 'ltr' | 'rtl';

const RIGHT_TO_LEFT_WORD = /^[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;
/** Covers those scripts, and is much quicker to rule out. */
const MAYBE_RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufefc]/;
/** Technical writing in a right-to-left language is full of English names, so there a few words are enough. */
const SHARE_FOR_RIGHT_TO_LEFT: Record<Direction, number> = { rtl: 0.1, ltr: 0.5 };

/** The direction of a block, by its words. A browser's `dir="auto"` goes by the first letter alone. */
export function directionOf(inlines: Inline[], postDirection: Direction): Direction {
  const text = proseOf(inlines);
  if (postDirection === 'ltr' && !MAYBE_RIGHT_TO_LEFT.test(text)) return 'ltr';
  return directionOfWords(wordsOf(text), postDirection);
}

export function directionOfWords(words: string[], postDirection: Direction): Direction {
  if (words.length === 0) return postDirection;
  const share = words.filter((word) => RIGHT_TO_LEFT_WORD.test(word)).length / words.length;
  return share > SHARE_FOR_RIGHT_TO_LEFT[postDirection] ? 'rtl' : 'ltr';
}

/** Inline code is left out, since it is isolated from the text around it. */
function proseOf(inlines: Inline[]): string {
  let text = '';
  for (const node of inlines) {
    if (node.type === 'text') text += node.value;
    else text += 'children' in node ? proseOf(node.children) : ' ';
  }
  return text;
}
