import { franc } from 'franc';
import { eastAsianLanguageOf } from './language.ts';
import type { Paragraph } from './post.ts';
import { filterToMainScript, wordsOf } from './words.ts';

/** Languages that people write in on Medium. Given all that it knows, franc takes technical English for Scots. */
const LIKELY =
  `arb ben bul cat ces dan deu ell eng fin fra guj heb hin hrv hun hye ind ita kan kat khm lit mal mar mya nld nob
  pes pol por ron rus sin slk spa srp swe swh tam tel tgl tha tur ukr urd vie azj`.split(/\s+/);
const SAMPLE_LENGTH = 2000;
/** With less to go on, a guess is worse than none. */
const MIN_LENGTH = 60;

/** For a post that names no language, as none from a feed does. */
export function guessLanguage(paragraphs: Paragraph[]): string | undefined {
  const prose = paragraphs.filter(({ type }) => type !== 'PRE').slice(0, 50);
  const sample = prose
    .map(({ text }) => text.slice(0, SAMPLE_LENGTH / 4))
    .join(' ')
    .slice(0, SAMPLE_LENGTH);
  const allWords = wordsOf(sample);
  const words = filterToMainScript(allWords).join(' ');
  const eastAsian = eastAsianLanguageOf(words);
  if (eastAsian || allWords.join(' ').length < MIN_LENGTH) return eastAsian;
  const code = franc(words, { only: LIKELY });
  return code === 'und' ? undefined : Intl.getCanonicalLocales(code)[0];
}
