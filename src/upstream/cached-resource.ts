import { Cache, type CacheOptions } from '../cache/cache.ts';
import type { Entry } from '../cache/policy.ts';
import { type Failure, isClearAbsence, isFailure, isGone, isOwnLimit } from '../util/failure.ts';
import { SingleFlight } from '../util/single-flight.ts';
import { withTimeout } from '../util/timeout.ts';
import { SECOND } from '../util/units.ts';
import type { Requester } from './rate-limiter.ts';
import { NOT_FOUND_TTL_MS, RecentFailures } from './recent-failures.ts';
import { EMPTY_RANK, type ReadResult, type Resource, TOP_RANK } from './resource.ts';
import type { Service } from './service.ts';

const VALID_AFTER_FAILURE_MS = 30 * SECOND;
/** Enough for a service that works, and little enough for one that hangs. */
const WAIT_FOR_BETTER_COPY_MS = 700;
const WORSE_THAN_CACHED: Failure = { failure: 'broken', detail: 'incomplete response' };

/** A cached value, or the record that the thing is gone. */
type Copy<Value> = Entry<Value | Failure>;

/** Reads a resource through the cache. docs/architecture.md has the rules as tables. */
export class CachedResource<Request, Value extends object> {
  readonly cache: Cache<Value | Failure>;
  readonly #failures = new RecentFailures();
  readonly #requests = new SingleFlight<ReadResult<Value>>();

  /** A server serves a stale copy while it is revalidated. A command `waitsForRevalidation`. */
  constructor(
    readonly resource: Resource<Request, Value>,
    readonly service: Service,
    private readonly options: CacheOptions,
    readonly waitsForRevalidation: boolean,
  ) {
    const { namespace, maxTtlOf, rankOf, losesTo } = resource;
    this.cache = new Cache<Value | Failure>(
      {
        namespace,
        maxTtlOf: (value) => (isFailure(value) ? NOT_FOUND_TTL_MS : (maxTtlOf?.(value) ?? Infinity)),
        rankOf: (value) => (isFailure(value) ? TOP_RANK : (rankOf?.(value) ?? TOP_RANK)),
        losesTo: (value, other) => !isFailure(value) && !isFailure(other) && (losesTo?.(value, other) ?? false),
      },
      options,
    );
  }

  async read(request: Request, requester: Requester): Promise<ReadResult<Value>> {
    return this.readWith(await this.peek(request), request, requester);
  }

  /** The rest of `read`, for a caller that has already called `peek`. */
  async readWith(copy: Copy<Value> | undefined, request: Request, requester: Requester): Promise<ReadResult<Value>> {
    this.cache.countLookup(copy);
    if (copy && this.cache.freshnessOf(copy) === 'fresh') return this.#freshResult(copy);

    const recentFailure = this.#failures.get(this.resource.key(request));
    if (recentFailure) return resultAfterFailure(copy, recentFailure);
    const breakerFailure = await this.service.checkBreaker();
    if (breakerFailure) return resultAfterFailure(copy, breakerFailure);

    const revalidation = this.#revalidate(request, copy, requester);
    const waitMs = copy ? this.#maxWaitMs(copy) : Infinity;
    if (!copy || waitMs === Infinity) return revalidation;

    this.options.monitor.inBackground(revalidation);
    const response = waitMs > 0 ? await withTimeout(waitMs, revalidation) : undefined;
    return response ?? { ...copy, validUntil: 0 };
  }

  /** The copy, fresh or stale, without a request. */
  peek(request: Request): Promise<Copy<Value> | undefined> {
    return this.cache.get(this.resource.key(request));
  }

  /** Sends a request of its own, within all limits, and caches nothing. */
  async fetchUncached(request: Request, requester: Requester): Promise<Value | Failure> {
    const breakerFailure = await this.service.checkBreaker();
    if (breakerFailure) return breakerFailure;
    const overLimit = await requester.consume();
    if (overLimit) return overLimit;
    return (await this.#send(request, undefined, requester)).value;
  }

  /** Sends a request, or joins the one in flight. Only the requester who causes it is charged. */
  async #revalidate(request: Request, copy: Copy<Value> | undefined, requester: Requester): Promise<ReadResult<Value>> {
    const key = this.resource.key(request);
    const overLimit = this.#requests.has(key) ? undefined : await requester.consume();
    if (overLimit) return resultAfterFailure(copy, overLimit);

    return this.#requests.join(key, async () => {
      // Another request may have finished while this one waited for a backend or the rate limiter.
      const latest = this.cache.getFreshFromMemory(key);
      if (latest) return this.#freshResult(latest);
      return this.#record(key, await this.#send(request, copy, requester));
    });
  }

  async #send(request: Request, copy: Copy<Value> | undefined, requester: Requester): Promise<Copy<Value>> {
    const staleValue = copy && !isFailure(copy.value) ? copy.value : undefined;
    let requestedAt = Date.now();
    const value = await this.service.send<Value>(this.resource.key(request), requester, () => {
      // The request may have waited in the service's queue.
      requestedAt = Date.now();
      return this.resource.fetch(request, staleValue);
    });
    return { value, requestedAt };
  }

  /** Caches a response or remembers its failure, and resolves to what should now be served. */
  async #record(key: string, response: Copy<Value>): Promise<ReadResult<Value>> {
    const { value } = response;
    if (!isFailure(value) && this.resource.isCacheable?.(value) === false) return { ...response, validUntil: 0 };
    if (isFailure(value) && !isGone(value)) {
      // The copy is read again, because another replica may have changed it during the request.
      const copy = await this.cache.get(key);
      // A "not found" is stored only in the place of a copy. Made-up ids would otherwise fill the cache.
      const replacesCopy = copy && isClearAbsence(value);
      if (!replacesCopy) return this.#recordFailure(key, copy, value);
    }
    const winner = await this.cache.put(key, response);
    const isWorseThanCached = this.cache.isWorse(value, winner.value);
    return isWorseThanCached ? this.#recordFailure(key, winner, WORSE_THAN_CACHED) : this.#freshResult(winner);
  }

  #recordFailure(key: string, copy: Copy<Value> | undefined, failure: Failure): ReadResult<Value> {
    this.#failures.add(key, failure, copy !== undefined);
    return resultAfterFailure(copy, failure);
  }

  #freshResult(copy: Copy<Value>): ReadResult<Value> {
    return { ...copy, validUntil: this.cache.staleAt(copy) };
  }

  /** How long a reader waits for the revalidation before getting this stale copy. */
  #maxWaitMs(copy: Copy<Value>): number {
    const rank = this.cache.rankOf(copy.value);
    if (this.waitsForRevalidation || isFailure(copy.value) || rank === EMPTY_RANK) return Infinity;
    if (rank < TOP_RANK) return WAIT_FOR_BETTER_COPY_MS;
    return this.cache.freshnessOf(copy) === 'stale-while-revalidate' ? 0 : Infinity;
  }
}

/** The copy with the failure beside it, or else the failure alone. */
export function resultAfterFailure<Value>(copy: Copy<Value> | undefined, error: Failure): ReadResult<Value> {
  // What one requester gets under one of our own limits must not be served to the next.
  const validUntil = isOwnLimit(error) ? 0 : Math.min(Date.now() + VALID_AFTER_FAILURE_MS, error.retryAt ?? Infinity);
  return copy ? { ...copy, error, validUntil } : { value: error, requestedAt: Date.now(), validUntil };
}
