import pLimit, { type LimitFunction } from 'p-limit';
import type { Dependencies } from '../cache/dependencies.ts';
import type { Failure } from '../util/failure.ts';
import { withTimeout } from '../util/timeout.ts';
import { type CachedResource, STALE_REUSE_MS } from './cached-resource.ts';
import type { Client } from './rate-limiter.ts';

/** Reads the many small things that one page needs, a few requests at a time, until a deadline. */
export class BatchReader {
  readonly #limit: LimitFunction;
  #isOver = false;

  constructor(
    concurrency: number,
    private readonly client: Client,
    private readonly dependencies?: Dependencies,
  ) {
    this.#limit = pLimit(concurrency);
  }

  /** Calls `onValue` with the cached value at once, stale or not, and again if a newer one arrives in time. */
  async read<Request, Value extends object>(
    resource: CachedResource<Request, Value>,
    request: Request,
    onValue: (value: Value | Failure) => void,
  ): Promise<void> {
    const { client, dependencies } = this;
    const cached = await resource.peek(request);
    if (this.#isOver) return;
    if (cached) onValue(cached.value);
    if (cached && resource.isFresh(cached)) {
      resource.cache.countLookup(resource.track(request, cached, dependencies));
      return;
    }
    await this.#limit(async () => {
      if (this.#isOver) return;
      const { value } = await resource.read(request, { client, dependencies });
      if (!this.#isOver) onValue(value);
    });
  }

  /** Waits for the work, or until the time is up. Requests in flight go on, and fill the cache for the next reader. */
  async finish(work: Promise<unknown>[], waitMs: number): Promise<void> {
    const hasFinished = await withTimeout(waitMs, Promise.all(work));
    this.#isOver = true;
    if (!hasFinished) this.dependencies?.expireBy(Date.now() + STALE_REUSE_MS);
  }
}
