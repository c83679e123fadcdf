import type { GistStore } from './gist/store.ts';
import type { Block } from './nodes.ts';
import type { Post } from './post.ts';
import type { Range } from './ranges.ts';

/** All that an article is made from. It is plain data, and so can go to a worker. */
export interface Manuscript {
  post: Post;
  gists?: GistStore;
  /** The age of a copy that could not be refreshed. */
  keptForMs?: number;
}

/** The steps that need large libraries, and that a stranger's text can make slow. */
export interface Parsers {
  /** `languages` are guesses at the code's language, best first. */
  highlight(code: string, languages: (string | undefined)[]): { lang?: string; tokens: Range[] };
  /** A file as GitHub draws it, where its format is one of those and it parses. */
  draw(extension: string, text: string, url: string): Block[] | undefined;
  /** The work's result, or undefined where it throws or the page's time has run out. */
  attempt<T>(work: () => T): T | undefined;
}

/** Leaves all code plain, and shows every file as code. */
export const NO_PARSERS: Parsers = {
  highlight: () => ({ tokens: [] }),
  draw: () => undefined,
  attempt: () => undefined,
};

/** What the blocks of one article share while it is converted. */
export interface Conversion {
  ownDomain?: string;
  gists: GistStore;
  parsers: Parsers;
  /** Characters of gists that the page can still take. A post may embed one large gist many times. */
  gistRoom: number;
}
