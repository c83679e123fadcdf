import type { Inline } from './nodes.ts';

export type Direction = 'ltr' | 'rtl';

export const RIGHT_TO_LEFT_LETTER = /(?=\p{L})[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}\p{sc=Nko}]/u;
/** Covers those scripts, and is much quicker to rule out. */
const MAYBE_RIGHT_TO_LEFT = /[\u0590-\u08ff\ufb1d-\ufefc]/;

/**
 * The direction of most of a text's letters, or `inherited` on a tie. A browser's `dir="auto"` goes by the first
 * letter, which in technical writing is often that of an English name.
 */
export function directionOf(inlines: Inline[], inherited: Direction): Direction {
  const text = proseOf(inlines);
  if (inherited === 'ltr' && !MAYBE_RIGHT_TO_LEFT.test(text)) return 'ltr';
  const words = text.replace(/https?:\/\/\S+/g, '');
  const rightToLeft = words.match(new RegExp(RIGHT_TO_LEFT_LETTER, 'gu'))?.length ?? 0;
  const leftToRight = (words.match(/\p{L}/gu)?.length ?? 0) - rightToLeft;
  if (rightToLeft === leftToRight) return inherited;
  return rightToLeft > leftToRight ? 'rtl' : 'ltr';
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
