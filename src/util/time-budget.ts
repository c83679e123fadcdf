import { createContext, Script } from 'node:vm';

// A script's time-out stops a regular expression that is already running, and keeps the thread. This is no sandbox.
const context = createContext({ work: undefined });
const script = new Script('work()');

/** A shared time limit for the parsers that untrusted text can make slow: highlighting, Markdown, HTML. */
export class TimeBudget {
  #remainingMs: number;

  constructor(milliseconds: number) {
    this.#remainingMs = milliseconds;
  }

  /** Undefined if the work throws or times out. It gets half of the time left, so later attempts get some too. */
  attempt<T>(work: () => T): T | undefined {
    if (this.#remainingMs < 1) return undefined;
    const began = performance.now();
    try {
      context.work = work;
      return script.runInContext(context, { timeout: Math.ceil(this.#remainingMs / 2) });
    } catch {
      return undefined;
    } finally {
      context.work = undefined;
      this.#remainingMs -= performance.now() - began;
    }
  }
}
