import type { ConversionContext, Parsers } from './context.ts';
import { codeInlines } from './inlines.ts';
import type { Code } from './nodes.ts';
import type { Paragraph, Run } from './post.ts';
import { rangesWithin } from './ranges.ts';

/** Medium's guess is right for most blocks of this many lines, and for under half of the shorter ones. */
const LINES_FOR_A_GUESS = 5;

/** Whether the paragraph is code that has a language, or may be given one. */
export function mayBeHighlighted(paragraph: Paragraph): boolean {
  return isUnlabelledCode(paragraph) || statedLanguage(paragraph) !== undefined;
}

function isUnlabelledCode({ type, code }: Paragraph): boolean {
  return type === 'PRE' && (!code || code.isUnlabelled === true);
}

function statedLanguage({ code, text }: Paragraph): string | undefined {
  const canGuess = code?.guess && text.trim().split('\n', LINES_FOR_A_GUESS).length === LINES_FOR_A_GUESS;
  return canGuess ? code.guess : code?.language;
}

export function guessLanguages(runs: Run[], parsers: Parsers): ConversionContext['guessedLanguages'] {
  const unlabelled = runs.filter(([first]) => isUnlabelledCode(first));
  if (unlabelled.length === 0) return new Map();
  const languages = parsers.guessLanguages(unlabelled.map(textOf));
  return new Map(unlabelled.map(([first], index) => [first, languages[index]]));
}

export function codeBlock(run: Run, { parsers, ownDomain, guessedLanguages }: ConversionContext): Code {
  const [first] = run;
  const lang = statedLanguage(first) ?? guessedLanguages.get(first);
  // The block is highlighted as a whole, since a comment or a string may span its paragraphs.
  const { tokens } = parsers.highlight(textOf(run), lang);
  let end = 0;
  const parts = run.map((paragraph, index) => {
    const separator = separatorBetween(run[index - 1], paragraph);
    const start = end + separator.length;
    end = start + paragraph.text.length;
    const children = codeInlines(paragraph, rangesWithin(tokens, start, end), ownDomain);
    return { id: paragraph.name, separator, children };
  });
  return { type: 'code', lang, wraps: !first.code, parts };
}

function textOf(run: Run): string {
  return run.map((paragraph, index) => separatorBetween(run[index - 1], paragraph) + paragraph.text).join('');
}

/** Code that has no markups. */
export function plainCode(text: string, language: string | undefined, parsers: Parsers): Code {
  const { lang, tokens } = parsers.highlight(text, language);
  return {
    type: 'code',
    lang,
    parts: [{ separator: '', children: codeInlines({ text, markups: [] }, tokens) }],
  };
}

/** An author who kept several lines in one paragraph began the next paragraph to get a blank line. */
function separatorBetween(previous: Paragraph | undefined, next: Paragraph): string {
  if (!previous) return '';
  return previous.text.includes('\n') || next.text.includes('\n') ? '\n\n' : '\n';
}
