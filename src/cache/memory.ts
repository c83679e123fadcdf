import { LRUCache } from 'lru-cache';
import type { Namespace } from './namespaces.ts';

/** What an entry costs besides its bytes: its objects, its key and the list's slots. */
const ENTRY_OVERHEAD = 700;

export interface MemoryNamespace<T> {
  /** Counts as a use. */
  get(key: string): T | undefined;
  set(key: string, value: T, bytes: number): void;
  delete(key: string): void;
}

/** Every in-memory cache, as three LRU caches with fixed shares, so that nothing bulky or replaceable evicts a post. */
export class MemoryCache {
  readonly #images: LRUCache<string, object>;
  /** Rendered pages and raw feeds. */
  readonly #shortLived: LRUCache<string, object>;
  /** Posts, gists and everything else. */
  readonly #copies: LRUCache<string, object>;

  constructor(maxBytes: number) {
    const share = (fraction: number): LRUCache<string, object> =>
      new LRUCache({ maxSize: Math.max(1, Math.floor(maxBytes * fraction)) });
    this.#images = share(1 / 2);
    this.#shortLived = share(1 / 8);
    this.#copies = share(3 / 8);
  }

  get bytes(): number {
    return this.#images.calculatedSize + this.#shortLived.calculatedSize + this.#copies.calculatedSize;
  }

  namespace<T extends object>(name: Namespace | 'page'): MemoryNamespace<T> {
    const lru = this.#lruFor(name);
    return {
      get: (key) => lru.get(`${name}:${key}`) as T | undefined,
      set: (key, value, bytes) => void lru.set(`${name}:${key}`, value, { size: bytes + ENTRY_OVERHEAD }),
      delete: (key) => void lru.delete(`${name}:${key}`),
    };
  }

  #lruFor(name: Namespace | 'page'): LRUCache<string, object> {
    if (name === 'image') return this.#images;
    return name === 'page' || name === 'feed' ? this.#shortLived : this.#copies;
  }
}
