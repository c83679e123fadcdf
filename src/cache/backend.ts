import type { Namespace } from './namespaces.ts';

/** A backend could not be read. Unlike a miss, this does not show that it has no entry. */
export const UNAVAILABLE = 'unavailable';

export interface Expiry {
  /** When the entry turns stale. */
  staleAt: number;
  expiresAt: number;
  /** The entry records that something is gone. Losing such a write would bring the old copy back. */
  isDeletion?: boolean;
}

/** Storage that outlives the process: the cache folder or Redis. No method throws, and writes happen in the background. */
export interface CacheBackend {
  get(namespace: Namespace, key: string): Promise<Uint8Array | undefined | typeof UNAVAILABLE>;
  set(namespace: Namespace, key: string, bytes: Uint8Array, expiry: Expiry): void;
  /** Records a use of an entry. Redis also renews its expiry, by the settings that are now in force. */
  touch(namespace: Namespace, key: string, expiry: Expiry): void;
  /** Takes the result of `hashedKey`, so that an entry can be deleted without knowing its Friend Link. */
  delete(namespace: Namespace, hashedKey: string): void;
  /** Finishes pending writes. */
  close(): Promise<void>;
}
