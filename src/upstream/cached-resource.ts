import { LRUCache } from 'lru-cache';
import { Cache, type CachedEntry, type CacheOptions } from '../cache/cache.ts';
import type { Dependencies } from '../cache/dependencies.ts';
import { type Entry, isNewer } from '../cache/policy.ts';
import { type Failure, isAbsence, isFailure, isGone, isServiceFailure } from '../util/failure.ts';
import { SingleFlight } from '../util/single-flight.ts';
import { MINUTE, SECOND } from '../util/units.ts';
import { type Client, INTERNAL_CLIENT } from './rate-limiter.ts';
import { EMPTY_RANK, type ReadContext, type ReadResult, type Resource, TOP_RANK } from './resource.ts';
import type { Service } from './service.ts';

const NOT_FOUND_TTL_MS = 10 * MINUTE;
const BACKOFF_MS = MINUTE;
/** How long a page that was made from anything but fresh entries is reused. */
export const STALE_REUSE_MS = 30 * SECOND;
const MAX_NOTES = 2000;
const WORSE_THAN_CACHED: Failure = { failure: 'broken', detail: 'incomplete response' };

/** A recent failure of one key. It is held in memory only, so that no failure can replace or evict a copy. */
interface FailureNote extends Entry<Failure> {
  retryAt: number;
}

type Cached<Value> = CachedEntry<Value | Failure>;

/** Reads a resource through the cache: serves what is fresh, revalidates what is stale, and falls back on it. */
export class CachedResource<Request, Value extends object> {
  readonly cache: Cache<Value | Failure>;
  readonly #notes = new LRUCache<string, FailureNote>({ max: MAX_NOTES });
  readonly #requests = new SingleFlight<ReadResult<Value> | Failure>();

  constructor(
    readonly resource: Resource<Request, Value>,
    readonly service: Service,
    private readonly options: CacheOptions,
    readonly waitsForRevalidation: boolean,
  ) {
    const { namespace, ttlMs, notFoundTtlMs = NOT_FOUND_TTL_MS, maxTtlOf, rankOf } = resource;
    this.cache = new Cache<Value | Failure>(
      {
        namespace,
        ttlMs,
        maxTtlOf: (value) => (isFailure(value) ? notFoundTtlMs : (maxTtlOf?.(value) ?? Infinity)),
        rankOf: (value) => (isFailure(value) ? TOP_RANK : (rankOf?.(value) ?? TOP_RANK)),
      },
      options,
    );
  }

  async get(request: Request, client: Client = INTERNAL_CLIENT): Promise<Value | Failure> {
    return (await this.read(request, { client })).value;
  }

  async read(request: Request, context: ReadContext): Promise<ReadResult<Value>> {
    const key = this.resource.key(request);
    const cached = await this.peek(request);
    this.cache.countLookup(cached);
    if (cached && this.isFresh(cached)) return this.track(request, cached, context.dependencies);

    const note = this.#noteSince(key, cached);
    const isBackingOff = note && Date.now() < note.retryAt;
    const obstacle = context.knownFailure ?? (isBackingOff ? note.value : await this.service.breaker.check());
    if (obstacle) return this.track(request, staleOr(cached, obstacle), context.dependencies);

    if (cached && this.#canServeWhileRevalidating(cached)) {
      context.dependencies?.add(this.watch(request, cached.revision), Date.now() + STALE_REUSE_MS);
      this.options.monitor.inBackground(this.revalidate(request, cached, context.client));
      return { ...cached, error: note?.value };
    }
    const outcome = await this.revalidate(request, cached, context.client);
    // Another replica may have learnt more while the request was failing.
    const result = isFailure(outcome) ? staleOr(cached && (await this.peek(request)), outcome) : outcome;
    return this.track(request, result, context.dependencies);
  }

  /** What is known without a request: a cached entry, fresh or stale, or a recent "not found". */
  async peek(request: Request): Promise<Cached<Value> | undefined> {
    const key = this.resource.key(request);
    const cached = await this.cache.get(key);
    const note = this.#noteSince(key, cached);
    if (!note || !isAbsence(note.value)) return cached;

    // A "not found" is stored only if there is a copy for it to remove. Made-up ids would otherwise fill the cache.
    const removesCopy = !note.value.isAmbiguous && (cached || (await this.resource.hasRelatedCopies?.(request)));
    if (!removesCopy) return cached ?? (Date.now() < note.retryAt ? note : undefined);
    this.#notes.delete(key);
    return this.cache.put(key, { value: note.value, requestedAt: note.requestedAt });
  }

  isFresh(entry: Entry<Value | Failure>): boolean {
    return this.cache.freshnessOf(entry) === 'fresh';
  }

  /** Sends a request, or joins the one in flight. The client is charged only if it causes the request. */
  async revalidate(
    request: Request,
    cached: Cached<Value> | undefined,
    client: Client,
  ): Promise<ReadResult<Value> | Failure> {
    const key = this.resource.key(request);
    const overLimit = this.#requests.has(key) ? undefined : await client.consume();
    if (overLimit) return overLimit;

    return this.#requests.join(key, async () => {
      // Another request may have finished while this one waited for a backend or the rate limiter.
      const latest = this.cache.getFreshFromMemory(key);
      if (latest && latest.revision !== cached?.revision) return latest;

      const copy = cached && !isFailure(cached.value) ? cached.value : undefined;
      let requestedAt = Date.now();
      const send = (): Promise<Value | Failure> => {
        requestedAt = Date.now();
        return this.resource.fetch(request, copy);
      };
      const value = await this.service.send<Value>(this.resource.subject?.(request) ?? key, send, client);
      if (!isFailure(value) || isAbsence(value)) return this.record(request, { value, requestedAt });

      // A failure with a time to retry is already being waited out, by the circuit breaker.
      const backsOff = isServiceFailure(value) && !value.retryAt && (cached || this.resource.alwaysBacksOff?.(request));
      if (backsOff) this.#backOff(key, { value, requestedAt }, BACKOFF_MS);
      return value;
    });
  }

  /** Merges a response into the cache, and resolves to what should now be served. */
  async record(request: Request, response: Entry<Value | Failure>): Promise<ReadResult<Value>> {
    const key = this.resource.key(request);
    const { requestedAt } = response;
    const value = (await this.resource.beforeCaching?.(request, response)) ?? response.value;
    if (isFailure(value) && !isGone(value)) return this.#recordNotFound(request, { value, requestedAt });

    const winner = await this.cache.put(key, { value, requestedAt });
    if (this.cache.rankOf(value) < this.cache.rankOf(winner.value)) {
      this.#backOff(key, { value: WORSE_THAN_CACHED, requestedAt }, Math.max(BACKOFF_MS, this.cache.ttlOf(value)));
      return staleOr(winner, WORSE_THAN_CACHED);
    }
    const note = this.#notes.get(key);
    if (note && note.requestedAt <= requestedAt) this.#notes.delete(key);
    return winner;
  }

  /** Adds an entry to the dependencies of what is being made from it, and returns it. */
  track<R extends ReadResult<Value>>(request: Request, result: R, dependencies: Dependencies | undefined): R {
    dependencies?.add(this.watch(request, result.revision), this.#validUntil(result));
    return result;
  }

  /** Returns a function that says whether the key still has this revision, and has not failed since. */
  watch(request: Request, revision: number | undefined): () => boolean {
    const key = this.resource.key(request);
    const note = this.#notes.peek(key);
    return () => this.cache.currentRevision(key) === revision && this.#notes.peek(key) === note;
  }

  async #recordNotFound(request: Request, entry: Entry<Failure>): Promise<ReadResult<Value>> {
    const key = this.resource.key(request);
    this.#notes.set(key, { ...entry, retryAt: entry.requestedAt + this.cache.ttlOf(entry.value) });
    const known = await this.peek(request);
    if (!known || isFailure(known.value)) return known ?? entry;
    if (!entry.value.isAmbiguous) return known;
    // A response that we do not understand is only a failed revalidation of the copy.
    this.#backOff(key, entry, BACKOFF_MS);
    return staleOr(known, entry.value);
  }

  #canServeWhileRevalidating(cached: Cached<Value>): boolean {
    const isRecent = this.cache.freshnessOf(cached) === 'stale-while-revalidate';
    const hasContent = !isFailure(cached.value) && this.cache.rankOf(cached.value) > EMPTY_RANK;
    return isRecent && hasContent && !this.waitsForRevalidation;
  }

  #validUntil(result: ReadResult<Value>): number {
    const failure = result.error ?? (isFailure(result.value) && !isAbsence(result.value) ? result.value : undefined);
    if (!failure) return result.requestedAt + this.cache.ttlOf(result.value);
    // What a client gets for being over its own limit must not be served to the next.
    if (failure.failure === 'client-limit') return 0;
    return Math.min(Date.now() + STALE_REUSE_MS, failure.retryAt ?? Infinity);
  }

  #backOff(key: string, entry: Entry<Failure>, durationMs: number): void {
    this.#notes.set(key, { ...entry, retryAt: Date.now() + durationMs });
  }

  /** The key's note, unless the cached entry is newer or the clock has been set back since. */
  #noteSince(key: string, cached: Cached<Value> | undefined): FailureNote | undefined {
    const note = this.#notes.get(key);
    if (!note || note.requestedAt > Date.now()) return undefined;
    return cached && isNewer(cached, note, Date.now()) ? undefined : note;
  }
}

function staleOr<Value>(cached: Cached<Value> | undefined, error: Failure): ReadResult<Value> {
  return cached ? { ...cached, error } : { value: error, requestedAt: Date.now() };
}
