import type { Article } from './nodes.ts';
import type { Post } from './post.ts';

const RIGHT_TO_LEFT = /^(?:ar|arc|ckb|dv|fa|he|iw|ps|sd|ug|ur|yi)(?:-|$)/;
const UNDETERMINED = 'und';
const BEYOND_LATIN = /[\u0590-\u1fff\u3000-\ud7ff]/;

/** Scripts that need their own faces or direction, each with the share of a text's letters that gives it away. */
const SCRIPTS: [letters: RegExp, share: number, language: string, direction: Article['direction']][] = [
  [/[\p{sc=Arabic}\p{sc=Hebrew}\p{sc=Syriac}\p{sc=Thaana}]/gu, 0.5, UNDETERMINED, 'rtl'],
  [/[\p{sc=Hiragana}\p{sc=Katakana}]/gu, 0.1, 'ja', 'ltr'],
  [/\p{sc=Hangul}/gu, 0.2, 'ko', 'ltr'],
  [/\p{sc=Han}/gu, 0.2, 'zh', 'ltr'],
];

/** Feeds and the core query name no language, so there the opening's letters decide what they can. */
export function languageOf({ language, title, paragraphs }: Post): Pick<Article, 'language' | 'direction'> {
  if (language) return { language, direction: RIGHT_TO_LEFT.test(language) ? 'rtl' : 'ltr' };
  const sample = [title, ...paragraphs.slice(0, 8).map(({ text }) => text)].map((text) => text.slice(0, 200)).join('');
  const count = (letters: RegExp): number => sample.match(letters)?.length ?? 0;
  const script =
    BEYOND_LATIN.test(sample) && SCRIPTS.find(([letters, share]) => count(letters) > share * count(/\p{L}/gu));
  return script ? { language: script[2], direction: script[3] } : { language: UNDETERMINED, direction: 'ltr' };
}
