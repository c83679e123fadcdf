import { LRUCache } from 'lru-cache';
import { IMAGE } from './backend.ts';

/** What an entry costs besides its bytes: its objects, its key and the list's slots. */
const ENTRY_OVERHEAD = 700;

export interface Namespace<T> {
  get(key: string): T | undefined;
  set(key: string, value: T, bytes: number): void;
}

/** Every cache in the process. Images have one half, and in the other what was used least recently goes first. */
export class MemoryCache {
  readonly #images: LRUCache<string, object>;
  readonly #rest: LRUCache<string, object>;

  constructor(maxBytes: number) {
    const half = { maxSize: Math.max(1, Math.floor(maxBytes / 2)) };
    this.#images = new LRUCache(half);
    this.#rest = new LRUCache(half);
  }

  get bytes(): number {
    return this.#images.calculatedSize + this.#rest.calculatedSize;
  }

  section<T extends object>(name: string): Namespace<T> {
    const entries = name === IMAGE ? this.#images : this.#rest;
    return {
      get: (key) => entries.get(`${name}:${key}`) as T | undefined,
      set: (key, value, bytes) => void entries.set(`${name}:${key}`, value, { size: bytes + ENTRY_OVERHEAD }),
    };
  }
}
