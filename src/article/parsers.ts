// For workers alone: this is what loads the highlighter and the Markdown parser.
import { Budget } from './budget.ts';
import type { Parsers } from './conversion.ts';
import { markdownBlocks } from './gist/markdown.ts';
import { notebookBlocks } from './gist/notebook.ts';
import { tableBlocks } from './gist/table.ts';
import { knownLanguage, tokensOf } from './highlight.ts';
import type { Block } from './nodes.ts';

const BUDGET_MS = 1500;

const FORMATS = new Map<string, (text: string, parsers: Parsers, url: string) => Block[] | undefined>([
  ['csv', (text, parsers) => tableBlocks(text, ',', parsers)],
  ['tsv', (text, parsers) => tableBlocks(text, '\t', parsers)],
  ['md', markdownBlocks],
  ['markdown', markdownBlocks],
  ['ipynb', notebookBlocks],
]);

/** For one article, whose blocks share a budget of time. */
export function newParsers(): Parsers {
  const budget = new Budget(BUDGET_MS);
  const parsers: Parsers = {
    highlight(code, languages) {
      const lang = knownLanguage(languages);
      return { lang, tokens: tokensOf(code, lang, budget) };
    },
    draw: (extension, text, url) => FORMATS.get(extension)?.(text, parsers, url),
    attempt: (work) => budget.attempt(work),
  };
  return parsers;
}
