/** Chinese and Japanese have no spaces, so each character counts as a word. */
const IDEOGRAPH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u;
/** Nor have these scripts, whose words are about five characters long. */
const UNSPACED_WORD = /[\p{sc=Thai}\p{sc=Lao}\p{sc=Khmer}\p{sc=Myanmar}]{1,5}/u;
/** Persian has a zero-width non-joiner inside words. */
const SPACED_WORD = /\p{sc=Latin}[\p{sc=Latin}\p{M}'’]*|(?:(?![\p{sc=Latin}\p{sc=Han}])[\p{L}\p{M}]\u200c?)+/u;
const WORD = new RegExp([IDEOGRAPH, UNSPACED_WORD, SPACED_WORD].map(({ source }) => source).join('|'), 'gu');
const LATIN = /^\p{sc=Latin}/u;
const WORDS_PER_MINUTE = 265;

/** The words of a text, without its numbers and URLs. */
export function wordsOf(text: string): string[] {
  return text.replace(/https?:\/\/[!-~]+/g, ' ').match(WORD) ?? [];
}

/**
 * The words to guess a text's language from. Technical prose in any language is full of English names, so where
 * over a third of the words are not Latin, only those count.
 */
export function filterToMainScript(words: string[]): string[] {
  const notLatin = words.filter((word) => !LATIN.test(word));
  return notLatin.length > words.length / 3 ? notLatin : words.filter((word) => LATIN.test(word));
}

/** An ideograph takes half as long to read as a word. */
export function minutesToRead(text: string): number {
  const length = wordsOf(text).reduce((sum, word) => sum + (IDEOGRAPH.test(word) ? 0.5 : 1), 0);
  return Math.ceil(length / WORDS_PER_MINUTE);
}
