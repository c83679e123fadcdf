import { directionOfWords } from './direction.ts';
import type { Article } from './nodes.ts';
import type { Post } from './post.ts';
import { filterToMainScript, wordsOf } from './words.ts';

const RIGHT_TO_LEFT = /^(?:ar|arc|ckb|dv|fa|he|iw|ps|sd|ug|ur|yi)(?:-|$)/;

const NON_LATIN_LETTER = /[^\P{L}\p{sc=Latin}]/u;

/** The same common characters, in the two ways of writing Chinese. */
const TRADITIONAL = /[這們個來說為時會學對國與開關於過還麼樣點經問題實現發後從體當應該將無機動電網數據裡讓進種]/g;
const SIMPLIFIED = /[这们个来说为时会学对国与开关于过还么样点经问题实现发后从体当应该将无机动电网数据里让进种]/g;

/** If the post names no language, the script of its first paragraphs decides what it can. */
export function languageOf({ language, title, paragraphs }: Post): Pick<Article, 'language' | 'direction'> {
  if (language) return { language, direction: RIGHT_TO_LEFT.test(language) ? 'rtl' : 'ltr' };
  const sample = [title, ...paragraphs.slice(0, 8).map(({ text }) => text)].map((text) => text.slice(0, 200)).join(' ');
  if (!NON_LATIN_LETTER.test(sample)) return { language: 'und', direction: 'ltr' };
  const words = filterToMainScript(wordsOf(sample));
  return { language: eastAsianLanguageOf(words.join(' ')) ?? 'und', direction: directionOfWords(words, 'ltr') };
}

/** These languages need their own fonts. Japanese and Korean use Chinese characters too, so they are tried first. */
export function eastAsianLanguageOf(words: string): string | undefined {
  const letterCount = words.match(/\p{L}/gu)?.length ?? 1;
  const shareOf = (letters: RegExp): number => (words.match(letters)?.length ?? 0) / letterCount;
  if (shareOf(/[\p{sc=Hiragana}\p{sc=Katakana}]/gu) > 0.1) return 'ja';
  if (shareOf(/\p{sc=Hangul}/gu) > 0.2) return 'ko';
  if (shareOf(/\p{sc=Han}/gu) <= 0.2) return undefined;
  return shareOf(TRADITIONAL) > shareOf(SIMPLIFIED) ? 'zh-Hant' : 'zh';
}
