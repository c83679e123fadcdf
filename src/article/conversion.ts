import type { Budget } from './budget.ts';
import type { GistStore } from './gist/store.ts';

/** What the blocks of one article share while it is converted. */
export interface Conversion {
  ownDomain?: string;
  gists: GistStore;
  budget: Budget;
  /** Characters of gists that the page can still take. A post may embed one large gist many times. */
  gistRoom: number;
}
