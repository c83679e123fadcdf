import type { RateLimiterAbstract } from 'rate-limiter-flexible';
import { fromUtf8, withUtf8 } from '../utf8.ts';

/** What replicas have in common. It never throws or keeps a caller long: when it is away, it has nothing. */
export interface Shared {
  get(shelf: string, key: string): Promise<Uint8Array | undefined>;
  set(shelf: string, key: string, bytes: Uint8Array, keepUntil: number): void;
  /** A limiter that counts for all replicas, and falls back on the local one. */
  limiter(name: string, local: RateLimiterAbstract): RateLimiterAbstract;
}

/** Entries are held as bytes: their size is then known, and they stay out of the garbage collector's way. */
export function toBytes(value: object): Uint8Array {
  return withUtf8(JSON.stringify(value), (bytes) => new Uint8Array(bytes));
}

/** Only for what `toBytes` made under the same CACHE_VERSION. */
export function fromBytes<T>(bytes: Uint8Array | undefined): T | undefined {
  return bytes && JSON.parse(fromUtf8(bytes));
}
