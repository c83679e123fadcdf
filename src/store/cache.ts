import type { Monitor } from '../monitor/monitor.ts';
import type { Memory, Section } from './memory.ts';
import { fromBytes, type Store, toBytes } from './store.ts';

export interface Entry<T> {
  value: T;
  storedAt: number;
  freshUntil: number;
  /** After `freshUntil`, an entry is kept for when its source fails. */
  keepUntil: number;
}

/** Where the caches keep their entries, and for how long as a rule. */
export interface Storage {
  memory: Memory;
  shared?: Store;
  monitor: Monitor;
  freshMs: number;
  staleMs: number;
}

/** Plain data by key: in memory first, and then in Redis where there is one. */
export class Cache<T> {
  readonly #section: Section<Uint8Array>;

  constructor(
    private readonly name: string,
    private readonly storage: Storage,
  ) {
    this.#section = storage.memory.section(name);
  }

  async get(key: string): Promise<Entry<T> | undefined> {
    let entry = this.inMemory(key);
    if (!isFresh(entry) && this.storage.shared) {
      const bytes = await this.storage.shared.get(this.name, key);
      const theirs = fromBytes<Entry<T>>(bytes);
      // Ours is read again, since it may have been replaced while Redis answered.
      entry = this.inMemory(key);
      if (bytes && theirs && theirs.storedAt > (entry?.storedAt ?? 0)) {
        this.#section.set(key, bytes, bytes.length);
        entry = theirs;
      }
    }
    if (entry && entry.keepUntil <= Date.now()) entry = undefined;
    this.storage.monitor.metrics?.countLookup(this.name, isFresh(entry) ? 'hit' : entry ? 'stale' : 'miss');
    return entry;
  }

  inMemory(key: string): Entry<T> | undefined {
    return fromBytes(this.#section.get(key));
  }

  /** An entry is never fresh for longer than CACHE_TTL_SECONDS. */
  set(key: string, value: T, times: { freshMs?: number; keepUntil?: number } = {}): Entry<T> {
    const { freshMs, staleMs, shared } = this.storage;
    const storedAt = Date.now();
    const freshUntil = storedAt + Math.min(times.freshMs ?? freshMs, freshMs);
    const keepUntil = times.keepUntil ?? freshUntil + staleMs;
    const entry = { value, storedAt, freshUntil: Math.min(freshUntil, keepUntil), keepUntil };
    const bytes = toBytes(entry);
    this.#section.set(key, bytes, bytes.length);
    shared?.set(this.name, key, bytes, keepUntil);
    return entry;
  }

  /** For an entry that is of no use once it has expired. */
  setBriefly(key: string, value: T, lifetimeMs: number): Entry<T> {
    return this.set(key, value, { keepUntil: Date.now() + Math.min(lifetimeMs, this.storage.freshMs) });
  }
}

export function isFresh(entry: { freshUntil: number } | undefined): boolean {
  return entry !== undefined && Date.now() < entry.freshUntil;
}
