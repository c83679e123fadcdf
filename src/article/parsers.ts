// Import this only in worker threads: it loads the highlighter and the Markdown parser.

import { TimeBudget } from '../util/time-budget.ts';
import { guessCodeLanguages } from './code-language/guess.ts';
import type { FileContext, Parsers } from './context.ts';
import { csvBlocks } from './gist/csv.ts';
import { markdownBlocks } from './gist/markdown.ts';
import { notebookBlocks } from './gist/notebook/cells.ts';
import { highlightTokens, knownLanguage } from './highlight.ts';
import type { Block } from './nodes.ts';

const BUDGET_MS = 1500;

const FORMATS = new Map<string, (text: string, context: FileContext) => Block[] | undefined>([
  ['csv', (text, { parsers }) => csvBlocks(text, ',', parsers)],
  ['tsv', (text, { parsers }) => csvBlocks(text, '\t', parsers)],
  ['md', markdownBlocks],
  ['markdown', markdownBlocks],
  ['ipynb', notebookBlocks],
]);

/** Call this once for each article, whose blocks share one time budget. */
export function createParsers(): Parsers {
  const budget = new TimeBudget(BUDGET_MS);
  return {
    highlight(code, language) {
      const lang = knownLanguage(language);
      return { lang, tokens: highlightTokens(code, lang, budget) };
    },
    guessLanguages: (blocks) => budget.attempt(() => guessCodeLanguages(blocks)) ?? [],
    renderFile: (extension, text, context) => FORMATS.get(extension)?.(text, context),
    attempt: (work) => budget.attempt(work),
  };
}
