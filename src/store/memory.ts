import { LRUCache } from 'lru-cache';

/** What an entry costs besides its bytes: its objects, its key and the list's slots. */
const ENTRY_OVERHEAD = 700;

export interface Section<T> {
  get(key: string): T | undefined;
  set(key: string, value: T, bytes: number): void;
}

/** One budget for every cache in the process. What was used least recently goes first, whatever its kind. */
export class Memory {
  readonly #entries: LRUCache<string, object>;

  constructor(maxBytes: number) {
    this.#entries = new LRUCache({ maxSize: Math.max(1, Math.floor(maxBytes)) });
  }

  get bytes(): number {
    return this.#entries.calculatedSize;
  }

  section<T extends object>(name: string): Section<T> {
    return {
      get: (key) => this.#entries.get(`${name}:${key}`) as T | undefined,
      set: (key, value, bytes) => void this.#entries.set(`${name}:${key}`, value, { size: bytes + ENTRY_OVERHEAD }),
    };
  }
}
