// Import this only in worker threads: it loads the highlighter and the Markdown parser.

import { guessCodeLanguages } from './code-language/guess.ts';
import type { Parsers } from './context.ts';
import { markdownBlocks } from './gist/markdown.ts';
import { notebookBlocks } from './gist/notebook.ts';
import { tableBlocks } from './gist/table.ts';
import { highlightTokens, knownLanguage } from './highlight.ts';
import type { Block } from './nodes.ts';
import { TimeBudget } from './time-budget.ts';

const BUDGET_MS = 1500;

const FORMATS = new Map<string, (text: string, parsers: Parsers, url: string) => Block[] | undefined>([
  ['csv', (text, parsers) => tableBlocks(text, ',', parsers)],
  ['tsv', (text, parsers) => tableBlocks(text, '\t', parsers)],
  ['md', markdownBlocks],
  ['markdown', markdownBlocks],
  ['ipynb', notebookBlocks],
]);

/** Call this once for each article, whose blocks share one time budget. */
export function createParsers(): Parsers {
  const budget = new TimeBudget(BUDGET_MS);
  const parsers: Parsers = {
    highlight(code, languages) {
      const lang = knownLanguage(languages);
      return { lang, tokens: highlightTokens(code, lang, budget) };
    },
    guessLanguages: (blocks) => budget.attempt(() => guessCodeLanguages(blocks)) ?? [],
    renderFile: (extension, text, url) => FORMATS.get(extension)?.(text, parsers, url),
    attempt: (work) => budget.attempt(work),
  };
  return parsers;
}
