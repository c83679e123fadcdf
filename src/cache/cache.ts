import type { Monitor } from '../monitor/monitor.ts';
import { isFailure } from '../util/failure.ts';
import { SingleFlight } from '../util/single-flight.ts';
import { HOUR } from '../util/units.ts';
import { type CacheBackend, type Expiry, UNAVAILABLE } from './backend.ts';
import { hashedKey } from './encryption.ts';
import { decodeEntry, type EncodedEntry, encodeEntry } from './entry-format.ts';
import type { MemoryCache, MemoryNamespace } from './memory.ts';
import { lifetimesOf, type Namespace, type Retention } from './namespaces.ts';
import { type Entry, type Freshness, freshnessOf, type Lifetimes, merge } from './policy.ts';

/** The backends evict by last use, so the use of an entry in memory is recorded there this often. */
const TOUCH_INTERVAL_MS = HOUR;

/** What all caches share. */
export interface CacheOptions {
  memory: MemoryCache;
  backends: CacheBackend[];
  retention: Retention;
  monitor: Monitor;
}

export interface CacheRules<T> {
  namespace: Namespace;
  /** Gives some values a shorter TTL than their namespace's. They expire no sooner than the others. */
  maxTtlOf?(value: T): number;
  /** A value never replaces one of a higher rank. By default all rank the same. */
  rankOf?(value: T): number;
  /** Whether a value is a damaged version of the other. It then loses, whatever their ranks and ages. */
  losesTo?(value: T, other: T): boolean;
}

/** Memory holds entries encoded: their size is then known, and the garbage collector need not scan them. */
interface MemoryRecord {
  bytes: Uint8Array;
  /** When a use of the entry was last recorded in the backends. */
  touchedAt: number;
}

interface BackendRead {
  backend: CacheBackend;
  bytes: Uint8Array | undefined | typeof UNAVAILABLE;
}

/** The entries of one namespace, in memory and in every backend. */
export class Cache<T extends object> {
  readonly #memory: MemoryNamespace<MemoryRecord>;
  readonly #lifetimes: Lifetimes;
  readonly #loading = new SingleFlight<Entry<T> | undefined>();

  constructor(
    private readonly rules: CacheRules<T>,
    private readonly options: CacheOptions,
  ) {
    this.#memory = options.memory.namespace(rules.namespace);
    this.#lifetimes = lifetimesOf(rules.namespace, options.retention);
  }

  /** The best entry that has not expired. It is copied to any backend that lacks it. */
  async get(key: string): Promise<Entry<T> | undefined> {
    return this.getFreshFromMemory(key) ?? this.#loading.join(key, () => this.#load(key));
  }

  /** Misses once an hour, so that `get` then goes to the backends and records the use there. */
  getFreshFromMemory(key: string): Entry<T> | undefined {
    const record = this.#memory.get(key);
    const entry = isTouchDue(record) ? undefined : this.#decode(record?.bytes);
    return entry && this.freshnessOf(entry) === 'fresh' ? entry : undefined;
  }

  /** Merges a new entry with what is cached, and resolves to the winner. */
  async put(key: string, entry: Entry<T>): Promise<Entry<T>> {
    const reads = await this.#readBackends(key);
    const cached = this.#bestCached(key, reads);
    const incoming = encodeEntry(this.rules.namespace, entry, this.#expiryOf(entry));
    const winner = cached ? this.#merge(cached, incoming) : incoming;
    if (this.freshnessOf(winner) !== 'expired') this.#store(key, winner, reads);
    return winner;
  }

  delete(key: string): void {
    this.#memory.delete(key);
    for (const backend of this.options.backends) backend.delete(this.rules.namespace, hashedKey(key));
  }

  freshnessOf(entry: Entry<T>): Freshness {
    return freshnessOf(entry, Date.now(), { ...this.#lifetimes, ttlMs: this.#ttlOf(entry.value) });
  }

  staleAt({ value, requestedAt }: Entry<T>): number {
    return requestedAt + this.#ttlOf(value);
  }

  rankOf(value: T): number {
    return this.rules.rankOf?.(value) ?? 0;
  }

  isWorse(value: T, other: T): boolean {
    return this.rules.losesTo?.(value, other) || this.rankOf(value) < this.rankOf(other);
  }

  countLookup(entry: Entry<T> | undefined): void {
    const hitOrStale = entry && (this.freshnessOf(entry) === 'fresh' ? 'hit' : 'stale');
    this.options.monitor.metrics?.lookups.inc({ cache: this.rules.namespace, result: hitOrStale ?? 'miss' });
  }

  async #load(key: string): Promise<Entry<T> | undefined> {
    const reads = await this.#readBackends(key);
    const best = this.#bestCached(key, reads);
    if (best) this.#store(key, best, reads);
    return best;
  }

  #readBackends(key: string): Promise<BackendRead[]> {
    const { namespace } = this.rules;
    return Promise.all(
      this.options.backends.map(async (backend) => ({ backend, bytes: await backend.get(namespace, key) })),
    );
  }

  /** Memory is read last, because it may have changed while the backends responded. */
  #bestCached(key: string, reads: BackendRead[]): EncodedEntry<T> | undefined {
    const stored = [...reads.map(({ bytes }) => bytes), this.#memory.get(key)?.bytes];
    const entries = stored.flatMap((bytes) => this.#decode(bytes) ?? []);
    return entries.length > 0 ? entries.reduce((best, entry) => this.#merge(best, entry)) : undefined;
  }

  /** Writes the entry wherever it is missing, and records its use elsewhere if that is due. */
  #store(key: string, entry: EncodedEntry<T>, reads: BackendRead[]): void {
    const { namespace } = this.rules;
    const expiry = this.#expiryOf(entry);
    const record = this.#memory.get(key);
    const touches = isTouchDue(record);
    const touchedAt = record && !touches ? record.touchedAt : Date.now();
    this.#memory.set(key, { bytes: entry.bytes, touchedAt }, entry.bytes.length);

    for (const { backend, bytes } of reads) {
      // An unreadable backend may hold a better copy, which only a deletion may overwrite unseen.
      if (bytes === UNAVAILABLE && !expiry.isDeletion) continue;
      const hasEntry = bytes instanceof Uint8Array && Buffer.compare(bytes, entry.bytes) === 0;
      if (!hasEntry) backend.set(namespace, key, entry.bytes, expiry);
      else if (touches) backend.touch(namespace, key, expiry);
    }
  }

  #merge(cached: EncodedEntry<T>, incoming: EncodedEntry<T>): EncodedEntry<T> {
    if (this.rules.losesTo?.(incoming.value, cached.value)) return cached;
    if (this.rules.losesTo?.(cached.value, incoming.value)) return incoming;
    return merge(cached, incoming, Date.now(), (value) => this.rankOf(value));
  }

  /** Undefined if there is no entry, or if it has expired. */
  #decode(bytes: BackendRead['bytes']): EncodedEntry<T> | undefined {
    const entry = bytes instanceof Uint8Array ? decodeEntry<T>(this.rules.namespace, bytes) : undefined;
    return entry && this.freshnessOf(entry) !== 'expired' ? entry : undefined;
  }

  #ttlOf(value: T): number {
    return Math.min(this.#lifetimes.ttlMs, this.rules.maxTtlOf?.(value) ?? Infinity);
  }

  #expiryOf(entry: Entry<T>): Expiry {
    return {
      staleAt: this.staleAt(entry),
      expiresAt: entry.requestedAt + this.#lifetimes.maxAgeMs,
      isDeletion: isFailure(entry.value),
    };
  }
}

/** The absolute value allows for a clock that was set back. */
function isTouchDue(record: MemoryRecord | undefined): boolean {
  return !record || Math.abs(Date.now() - record.touchedAt) >= TOUCH_INTERVAL_MS;
}
