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

type Share = 'images' | 'gists' | 'shortLived' | 'posts';

/** Every other namespace is small, and shares the posts' memory. */
const SHARE_OF: Partial<Record<Namespace | 'page', Share>> = {
  image: 'images',
  gist: 'gists',
  page: 'shortLived',
  feed: 'shortLived',
};

/** Every in-memory cache, as LRU caches with fixed shares, so that nothing bulky or replaceable evicts a post. */
export class MemoryCache {
  readonly #shares: Record<Share, LRUCache<string, object>>;

  constructor(maxBytes: number) {
    const share = (fraction: number): LRUCache<string, object> =>
      new LRUCache({ maxSize: Math.max(1, Math.floor(maxBytes * fraction)) });
    this.#shares = { images: share(1 / 2), posts: share(5 / 16), gists: share(1 / 8), shortLived: share(1 / 16) };
  }

  get bytes(): number {
    return Object.values(this.#shares).reduce((sum, lru) => sum + lru.calculatedSize, 0);
  }

  namespace<T extends object>(name: Namespace | 'page'): MemoryNamespace<T> {
    const lru = this.#shares[SHARE_OF[name] ?? 'posts'];
    return {
      get: (key) => lru.get(`${name}:${key}`) as T | undefined,
      set: (key, value, bytes) => void lru.set(`${name}:${key}`, value, { size: bytes + ENTRY_OVERHEAD }),
      delete: (key) => void lru.delete(`${name}:${key}`),
    };
  }
}
