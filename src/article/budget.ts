import { createContext, Script } from 'node:vm';

// A script's time-out stops a regular expression that is already running, and keeps the thread. This is no sandbox.
const context = createContext({ work: undefined });
const script = new Script('work()');

/** Time for the parsers that a stranger's text can make slow: highlighting, Markdown, HTML. */
export class Budget {
  #remainingMs: number;

  constructor(milliseconds: number) {
    this.#remainingMs = milliseconds;
  }

  /** The work's result, or undefined where it throws or overruns. It gets half of what is left, so that others get theirs. */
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
