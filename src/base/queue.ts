import pLimit, { type LimitFunction } from 'p-limit';
import type { Failure } from './failure.ts';
import { SECOND } from './units.ts';

interface Bounds {
  running: number;
  waiting: number;
  maxWaitMs: number;
}

/** Runs a few jobs at a time. A job that finds the line too long, or has stood in it too long, is turned away. */
export class Queue {
  readonly #limit: LimitFunction;

  constructor(private readonly bounds: Bounds) {
    this.#limit = pLimit(bounds.running);
  }

  async run<T>(job: () => Promise<T>): Promise<T | Failure> {
    if (this.#limit.pendingCount >= this.bounds.waiting) return busy();
    const deadline = Date.now() + this.bounds.maxWaitMs;
    return this.#limit<[], T | Failure>(() => (Date.now() < deadline ? job() : busy()));
  }
}

export function busy(): Failure {
  return { failure: 'busy', retryAt: Date.now() + 10 * SECOND };
}
