import type { Monitor } from '../monitor/monitor.ts';
import type { CacheBackend } from './backend.ts';
import { type Entry, isFresh, pack, unpack } from './entry.ts';
import type { MemoryCache, Namespace } from './memory.ts';

/** Where the caches keep their entries, and for how long as a rule. */
export interface CacheOptions {
  memory: MemoryCache;
  /** The folder and Redis, where there are any. Nearest first. */
  backends: CacheBackend[];
  monitor: Monitor;
  freshMs: number;
  staleMs: number;
}

/** Entries of one kind, by key: in memory first, and then in each store. */
export class Cache<T> {
  readonly #memory: Namespace<Uint8Array>;

  constructor(
    private readonly name: string,
    private readonly storage: CacheOptions,
  ) {
    this.#memory = storage.memory.section(name);
  }

  /** The first fresh entry, or else the newest. */
  async get(key: string): Promise<Entry<T> | undefined> {
    const { backends, monitor } = this.storage;
    let entry = this.inMemory(key);
    for (const [at, store] of backends.entries()) {
      if (isFresh(entry)) break;
      const bytes = await store.get(this.name, key);
      const theirs = unpack<T>(bytes);
      // Ours is read again, since it may have been replaced while the store answered.
      entry = this.inMemory(key) ?? entry;
      if (bytes && theirs && theirs.storedAt > (entry?.storedAt ?? 0)) {
        this.#put(key, bytes, theirs.keepUntil, backends.slice(0, at));
        entry = theirs;
      }
    }
    if (entry && entry.keepUntil <= Date.now()) entry = undefined;
    monitor.metrics?.countLookup(this.name, isFresh(entry) ? 'hit' : entry ? 'stale' : 'miss');
    return entry;
  }

  inMemory(key: string): Entry<T> | undefined {
    return unpack(this.#memory.get(key));
  }

  /** An entry is never fresh for longer than CACHE_TTL_SECONDS. */
  set<Value extends T>(key: string, value: Value, times: { freshMs?: number; keepUntil?: number } = {}): Entry<Value> {
    const { freshMs, staleMs, backends } = this.storage;
    const storedAt = Date.now();
    const freshUntil = storedAt + Math.min(times.freshMs ?? freshMs, freshMs);
    const keepUntil = times.keepUntil ?? storedAt + freshMs + staleMs;
    const entry = { value, storedAt, freshUntil: Math.min(freshUntil, keepUntil), keepUntil };
    this.#put(key, pack(entry), keepUntil, backends);
    return entry;
  }

  /** For an entry that is of no use once it has expired. */
  setBriefly(key: string, value: T, lifetimeMs: number): Entry<T> {
    return this.set(key, value, { keepUntil: Date.now() + Math.min(lifetimeMs, this.storage.freshMs) });
  }

  #put(key: string, bytes: Uint8Array, keepUntil: number, backends: CacheBackend[]): void {
    this.#memory.set(key, bytes, bytes.length);
    for (const store of backends) store.set(this.name, key, bytes, keepUntil);
  }
}
