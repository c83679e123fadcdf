import type { GistResults } from './gist/results.ts';
import type { Block } from './nodes.ts';
import type { Paragraph, Post } from './post.ts';
import type { Range } from './ranges.ts';

/** Everything that an article is made from. It is plain data, so it can be sent to a worker thread. */
export interface ArticleInput {
  post: Post;
  gists?: GistResults;
  /** Set if the copy is stale and could not be revalidated. */
  staleAgeMs?: number;
  /** Medium has not yet said what some embed is, but may later. */
  hasPendingEmbeds?: boolean;
  /** Set if the reader has a Friend Link, and it has unlocked nothing. */
  friendKeyProblem?: 'not-accepted' | 'not-checked';
}

/** The steps that need large libraries, and that untrusted text can make slow. */
export interface Parsers {
  /** `lang` is set if the highlighter knows the language. */
  highlight(code: string, language: string | undefined): { lang?: string; tokens: Range[] };
  /** For each of a post's code blocks that names no language. */
  guessLanguages(blocks: string[]): (string | undefined)[];
  /** Renders Markdown, a table or a notebook. Undefined for any other format, or if the file does not parse. */
  renderFile(extension: string, text: string, context: FileContext): Block[] | undefined;
  /** Undefined if the work throws, or if the page's time budget has run out. */
  attempt<T>(work: () => T): T | undefined;
}

/** Leaves all code plain, and shows every file as code. */
export const NO_PARSERS: Parsers = {
  highlight: () => ({ tokens: [] }),
  guessLanguages: () => [],
  renderFile: () => undefined,
  attempt: () => undefined,
};

/** What the blocks of one article share while it is converted. */
export interface ConversionContext {
  ownDomain?: string;
  gists: GistResults;
  parsers: Parsers;
  /** By the first paragraph of each code block that names no language. */
  guessedLanguages: Map<Paragraph, string | undefined>;
  gistBudget: GistBudget;
}

/** The bytes of HTML that a page's gists may still take. A post may embed one large gist many times. */
export interface GistBudget {
  text: number;
  pictures: number;
}

/** What converting one file of a gist needs. */
export interface FileContext {
  /** The file on GitHub, for notices to link to. */
  url: string;
  parsers: Parsers;
  budget: GistBudget;
}
