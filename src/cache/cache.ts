import type { Monitor } from '../monitor/monitor.ts';
import { isFailure } from '../util/failure.ts';
import { SingleFlight } from '../util/single-flight.ts';
import { HOUR } from '../util/units.ts';
import { type CacheBackend, type Expiry, UNAVAILABLE } from './backend.ts';
import { hashedKey } from './encryption.ts';
import { decodeEntry, encodeEntry } from './entry-format.ts';
import type { MemoryCache, MemoryNamespace } from './memory.ts';
import { maxAgeOf, type Namespace, type Retention } from './namespaces.ts';
import { type Entry, type Freshness, freshnessOf, merge } from './policy.ts';

/** An entry that is in use is reconciled with the backends this often, which also records the use there. */
const SYNC_INTERVAL_MS = HOUR;

/** What all caches share. */
export interface CacheOptions {
  memory: MemoryCache;
  backends: CacheBackend[];
  retention: Retention;
  monitor: Monitor;
}

export interface CacheRules<T> {
  namespace: Namespace;
  /** In place of CACHE_TTL_SECONDS. */
  ttlMs?: number;
  /** A shorter TTL for some values. They expire no sooner than the others. */
  maxTtlOf?(value: T): number;
  /** A value never replaces one of a higher rank. By default all rank the same. */
  rankOf?(value: T): number;
}

export interface CachedEntry<T> extends Entry<T> {
  /** Changes whenever this process caches another entry under the key. */
  revision?: number;
}

/** Memory holds entries encoded: their size is then known, and the garbage collector need not scan them. */
interface MemoryRecord {
  bytes: Uint8Array;
  revision: number;
  syncedAt: number;
}

/** One of the entries that compete for a key. `bytes` is absent for one that has just been fetched. */
interface Candidate<T> extends CachedEntry<T> {
  bytes?: Uint8Array;
}

/** The entries of one namespace, in memory and in every backend. */
export class Cache<T extends object> {
  readonly #memory: MemoryNamespace<MemoryRecord>;
  readonly #reads = new SingleFlight<CachedEntry<T> | undefined>();
  readonly #ttlMs: number;
  readonly #maxAgeMs: number;
  #lastRevision = 0;

  constructor(
    private readonly rules: CacheRules<T>,
    private readonly options: CacheOptions,
  ) {
    this.#memory = options.memory.namespace(rules.namespace);
    this.#ttlMs = rules.ttlMs ?? options.retention.ttlMs;
    this.#maxAgeMs = maxAgeOf(rules.namespace, { ...options.retention, ttlMs: this.#ttlMs });
  }

  /** The best entry that has not expired. The backends are read unless memory has a fresh one. */
  async get(key: string): Promise<CachedEntry<T> | undefined> {
    return this.getFreshFromMemory(key) ?? this.#reads.join(key, () => this.#sync(key));
  }

  getFreshFromMemory(key: string): CachedEntry<T> | undefined {
    const entry = this.#decode(this.#use(key));
    return entry && this.freshnessOf(entry) === 'fresh' ? entry : undefined;
  }

  /** Merges a new entry with what is cached, and resolves to the winner. */
  async put(key: string, incoming: Entry<T>): Promise<CachedEntry<T>> {
    return (await this.#sync(key, incoming)) ?? incoming;
  }

  delete(key: string): void {
    this.#memory.delete(key);
    for (const backend of this.options.backends) backend.delete(this.rules.namespace, hashedKey(key));
  }

  /** The revision in memory. Calling this counts as a use of the entry. */
  currentRevision(key: string): number | undefined {
    return this.#use(key)?.revision;
  }

  freshnessOf(entry: Entry<T>): Freshness {
    return freshnessOf(entry, Date.now(), { ttlMs: this.ttlOf(entry.value), maxAgeMs: this.#maxAgeMs });
  }

  ttlOf(value: T): number {
    return Math.min(this.#ttlMs, this.#maxAgeMs, this.rules.maxTtlOf?.(value) ?? Infinity);
  }

  rankOf(value: T): number {
    return this.rules.rankOf?.(value) ?? 0;
  }

  countLookup(entry: Entry<T> | undefined): void {
    const { metrics } = this.options.monitor;
    if (!entry) metrics?.countLookup(this.rules.namespace, 'miss');
    else metrics?.countLookup(this.rules.namespace, this.freshnessOf(entry) === 'fresh' ? 'hit' : 'stale');
  }

  #use(key: string): MemoryRecord | undefined {
    const record = this.#memory.get(key);
    if (record && this.options.backends.length > 0 && isSyncDue(record)) {
      record.syncedAt = Date.now();
      this.options.monitor.inBackground(this.#sync(key, undefined, true));
    }
    return record;
  }

  /** Reads the key everywhere, merges what it finds with `incoming`, and writes the winner wherever it is missing. */
  async #sync(key: string, incoming?: Entry<T>, recordsUse = false): Promise<CachedEntry<T> | undefined> {
    const { namespace } = this.rules;
    const { backends } = this.options;
    const reads = await Promise.all(backends.map((backend) => backend.get(namespace, key)));
    const stored = reads.map((bytes) => (bytes instanceof Uint8Array ? this.#decode({ bytes }) : undefined));
    // Memory is read after the backends, because it may have changed while they responded.
    const inMemory = this.#decode(this.#memory.get(key));
    const winner = this.#mergeAll([...stored, inMemory, incoming]);
    if (!winner || this.freshnessOf(winner) === 'expired') return undefined;

    const expiry = this.#expiryOf(winner);
    const bytes = winner.bytes ?? encodeEntry(namespace, winner, expiry);
    const isNewToMemory = winner.revision === undefined;
    const revision = winner.revision ?? ++this.#lastRevision;
    if (isNewToMemory) this.#memory.set(key, { bytes, revision, syncedAt: Date.now() }, bytes.length);

    for (const [index, backend] of backends.entries()) {
      // An unreadable backend may hold a better copy, which only a deletion may overwrite unseen.
      if (reads[index] === UNAVAILABLE && !expiry.isDeletion) continue;
      const hasWinner = winner !== incoming && isSameEntry(stored[index], winner);
      if (!hasWinner) backend.set(namespace, key, bytes, expiry);
      else if (isNewToMemory || recordsUse) backend.touch(namespace, key, expiry);
    }
    // Raw bytes are returned as a view of the cached buffer, so that all their readers share it.
    const value = winner.value instanceof Uint8Array ? (this.#decode({ bytes }) ?? winner).value : winner.value;
    return { value, requestedAt: winner.requestedAt, revision };
  }

  /** Of equal candidates, the later one in the list wins. */
  #mergeAll(candidates: (Candidate<T> | undefined)[]): Candidate<T> | undefined {
    let winner: Candidate<T> | undefined;
    for (const candidate of candidates) {
      if (candidate) winner = winner ? merge(winner, candidate, Date.now(), (value) => this.rankOf(value)) : candidate;
    }
    return winner;
  }

  /** Undefined if the entry has expired. */
  #decode(source: { bytes: Uint8Array; revision?: number } | undefined): Candidate<T> | undefined {
    const entry = source && (decodeEntry(this.rules.namespace, source.bytes) as Entry<T> | undefined);
    if (!entry || this.freshnessOf(entry) === 'expired') return undefined;
    return { value: entry.value, requestedAt: entry.requestedAt, bytes: source?.bytes, revision: source?.revision };
  }

  #expiryOf({ value, requestedAt }: Entry<T>): Expiry {
    return {
      staleAt: requestedAt + this.ttlOf(value),
      expiresAt: requestedAt + this.#maxAgeMs,
      isDeletion: isFailure(value),
    };
  }
}

/** The absolute value allows for a clock that was set back. */
function isSyncDue({ syncedAt }: MemoryRecord): boolean {
  return Math.abs(Date.now() - syncedAt) >= SYNC_INTERVAL_MS;
}

function isSameEntry(entry: Entry<object> | undefined, other: Entry<object>): boolean {
  return entry?.requestedAt === other.requestedAt && isFailure(entry.value) === isFailure(other.value);
}
