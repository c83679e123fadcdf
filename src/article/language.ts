import type { Article } from './nodes.ts';
import type { Post } from './post.ts';

const RIGHT_TO_LEFT = /^(?:ar|arc|ckb|dv|fa|he|iw|ps|sd|ug|ur|yi)(?:-|$)/;
const RIGHT_TO_LEFT_LETTERS = /[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}]/gu;
const UNDETERMINED = 'und';

/** Feeds and the core query name no language, so there the letters decide the direction. */
export function languageOf({ language, title, paragraphs }: Post): Pick<Article, 'language' | 'direction'> {
  if (language) return { language, direction: RIGHT_TO_LEFT.test(language) ? 'rtl' : 'ltr' };
  const sample = [title, ...paragraphs.slice(0, 8).map(({ text }) => text)].map((text) => text.slice(0, 200)).join('');
  const count = (letters: RegExp): number => sample.match(letters)?.length ?? 0;
  return { language: UNDETERMINED, direction: count(RIGHT_TO_LEFT_LETTERS) > count(/\p{L}/gu) / 2 ? 'rtl' : 'ltr' };
}
