import pLimit, { type LimitFunction } from 'p-limit';
import type { Failure } from './failure.ts';
import { SECOND } from './units.ts';

interface Bounds {
  running: number;
  waiting: number;
  maxWaitMs: number;
}

/** Runs a few jobs at a time. A job fails as `busy` if the queue is full, or if it has waited too long. */
export class Queue {
  readonly #limit: LimitFunction;

  constructor(private readonly bounds: Bounds) {
    this.#limit = pLimit(bounds.running);
  }

  async run<T>(job: () => Promise<T>): Promise<T | Failure> {
    if (this.#limit.pendingCount >= this.bounds.waiting) return busy();
    const deadline = performance.now() + this.bounds.maxWaitMs;
    return this.#limit<[], T | Failure>(() => (performance.now() < deadline ? job() : busy()));
  }
}

export function busy(): Failure {
  return { failure: 'busy', retryAt: Date.now() + 10 * SECOND };
}
