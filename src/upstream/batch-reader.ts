import pLimit, { type LimitFunction } from 'p-limit';
import type { Failure } from '../util/failure.ts';
import { withTimeout } from '../util/timeout.ts';
import type { CachedResource } from './cached-resource.ts';
import type { Requester } from './rate-limiter.ts';

/** Reads the many small things that one page needs, a few requests at a time, until a deadline. */
export class BatchReader {
  readonly #limit: LimitFunction;
  readonly #deadline: number;

  constructor(
    concurrency: number,
    waitMs: number,
    private readonly requester: Requester,
  ) {
    this.#limit = pLimit(concurrency);
    this.#deadline = performance.now() + waitMs;
  }

  /** At the deadline it settles for a stale copy. A request in flight goes on, and fills the cache for the next reader. */
  async read<Request, Value extends object>(
    resource: CachedResource<Request, Value>,
    request: Request,
  ): Promise<Value | Failure> {
    const copy = await resource.peek(request);
    // A fresh copy must not wait in line behind slow requests.
    if (copy && resource.cache.freshnessOf(copy) === 'fresh') {
      resource.cache.countLookup(copy);
      return copy.value;
    }
    const reading = this.#limit(() => (this.#timeLeftMs > 0 ? resource.read(request, this.requester) : undefined));
    const result = await withTimeout(this.#timeLeftMs, reading);
    return result?.value ?? copy?.value ?? { failure: 'timeout' };
  }

  get #timeLeftMs(): number {
    return this.#deadline - performance.now();
  }
}
