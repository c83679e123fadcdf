import { randomUUID } from 'node:crypto';
import { RateLimiterRedis, type RateLimiterRes } from 'rate-limiter-flexible';
import type { Monitor } from '../../monitor/monitor.ts';
import { HOUR, SECOND, WEEK } from '../../util/units.ts';
import { type CacheBackend, type Expiry, UNAVAILABLE } from '../backend.ts';
import { decrypt, encrypt, hashedKey } from '../encryption.ts';
import { maxAgeOf, type Namespace, type Retention } from '../namespaces.ts';
import { RedisConnection } from './connection.ts';

/** Users have entries stored under this prefix. docs/architecture.md says how it may change. */
const PREFIX = 'offprint:v1';
/** Holds the maximum age with which the entries were written. */
const MAX_AGE_KEY = `${PREFIX}:max-age`;
const DEFAULT_MAX_AGE_MS = 6 * HOUR + WEEK;
const COPY_NAMESPACES: Namespace[] = ['post', 'friend-links', 'gist', 'embed', 'short-link'];

/** Adds to a key's count for this minute. Undefined while Redis is down. */
export type SharedCounter = (key: string, points: number) => Promise<RateLimiterRes | undefined>;

/** Entries in Redis. Images are too large for it, and are ignored. */
export class RedisBackend implements CacheBackend {
  readonly connection: RedisConnection;

  constructor(
    url: string,
    private readonly retention: Retention,
    private readonly monitor: Monitor,
  ) {
    this.connection = new RedisConnection(url, monitor);
  }

  async get(namespace: Namespace, key: string): Promise<Uint8Array | undefined | typeof UNAVAILABLE> {
    if (namespace === 'image') return undefined;
    const encrypted = await this.connection.run((redis) => redis.getBuffer(redisKey(namespace, hashedKey(key))));
    if (encrypted === undefined) return UNAVAILABLE;
    return encrypted ? decrypt(key, encrypted) : undefined;
  }

  set(namespace: Namespace, key: string, bytes: Uint8Array, expiry: Expiry): void {
    const lifetimeMs = this.#lifetimeMs(namespace, expiry);
    if (namespace === 'image' || lifetimeMs <= 0) return;
    this.monitor.inBackground(this.#set(redisKey(namespace, hashedKey(key)), encrypt(key, bytes), lifetimeMs, expiry));
  }

  touch(namespace: Namespace, key: string, expiry: Expiry): void {
    const lifetimeMs = this.#lifetimeMs(namespace, expiry);
    if (lifetimeMs > 0)
      void this.connection.run((redis) => redis.pexpire(redisKey(namespace, hashedKey(key)), lifetimeMs));
  }

  delete(namespace: Namespace, name: string): void {
    if (namespace !== 'image') void this.connection.run((redis) => redis.del(redisKey(namespace, name)));
  }

  close(): Promise<void> {
    return this.connection.close();
  }

  counter(name: string): SharedCounter {
    const limiter = new RateLimiterRedis({
      storeClient: this.connection.client,
      keyPrefix: `${PREFIX}:${name}`,
      points: 1,
      duration: 60,
    });
    return (key, points) => this.connection.run(() => limiter.penalty(key, points));
  }

  /** Redis expires an entry by the setting that it was written with, so raising CACHE_STALE_SECONDS has to update them. */
  extendExpiriesOnConnect(): void {
    this.connection.client.on('ready', () => this.monitor.inBackground(this.#extendExpiries()));
  }

  /** The number of entries in a namespace, or undefined if Redis fails. */
  async count(namespace: Namespace): Promise<number | undefined> {
    let count = 0;
    const isComplete = await this.#forEachBatch(namespace, async (keys) => {
      count += keys.length;
      return true;
    });
    return isComplete ? count : undefined;
  }

  /** For `doctor`: writes, reads and counts, as a replica must. Resolves to what failed first, if anything did. */
  async problem(): Promise<string | undefined> {
    const { connection } = this;
    const key = redisKey('doctor', randomUUID());
    if (!connection.isReady) return `cannot be reached (${connection.lastError})`;
    const wasWritten = await connection.run((redis) => redis.set(key, 'probe', 'PX', 10 * SECOND));
    if (!wasWritten) return `accepts no writes (${connection.lastError})`;
    const wasRead = await connection.run((redis) => redis.get(key));
    if (!wasRead) return `does not return what was written (${connection.lastError})`;
    const wasCounted = await this.counter('doctor')(key, 1);
    return wasCounted ? undefined : `runs no scripts, which the rate limiters need (${connection.lastError})`;
  }

  async #set(key: string, value: Buffer, lifetimeMs: number, { isDeletion }: Expiry): Promise<void> {
    const wasWritten = await this.connection.run((redis) => redis.set(key, value, 'PX', lifetimeMs));
    // A Redis that is out of memory refuses writes, but still deletes.
    if (!wasWritten && isDeletion) await this.connection.run((redis) => redis.del(key));
  }

  #lifetimeMs(namespace: Namespace, { staleAt, expiresAt, isDeletion }: Expiry): number {
    const now = Date.now();
    // A deletion must outlast the copies in every replica's memory and folder, which may be kept longer than Redis's.
    if (isDeletion) return Math.ceil(expiresAt - now);
    const maxIdleAt = now + maxAgeOf(namespace, this.retention);
    return Math.ceil(Math.min(expiresAt, staleAt + this.retention.staleMs, maxIdleAt) - now);
  }

  async #extendExpiries(): Promise<void> {
    const maxAgeMs = Math.ceil(maxAgeOf('post', this.retention));
    const recorded = await this.connection.run((redis) => redis.get(MAX_AGE_KEY));
    if (recorded === undefined || maxAgeMs === 0) return;
    // Older releases recorded nothing, so any setting but the default may be a raise.
    const wasRaised = recorded === null ? maxAgeMs !== DEFAULT_MAX_AGE_MS : maxAgeMs > Number(recorded);
    for (const namespace of wasRaised ? COPY_NAMESPACES : []) {
      if (!(await this.#forEachBatch(namespace, (keys) => this.#expireIn(keys, maxAgeMs)))) return;
    }
    await this.connection.run((redis) => redis.set(MAX_AGE_KEY, maxAgeMs, 'PX', maxAgeMs));
  }

  /** An entry's age is encrypted, so each gets the whole lifetime. Reads check the real age. */
  async #expireIn(keys: string[], lifetimeMs: number): Promise<boolean> {
    const extend = async (key: string): Promise<number | undefined> => {
      const remainingMs = await this.connection.run((redis) => redis.pttl(key));
      const needsMore = remainingMs !== undefined && remainingMs < lifetimeMs;
      return needsMore ? this.connection.run((redis) => redis.pexpire(key, lifetimeMs)) : remainingMs;
    };
    return !(await Promise.all(keys.map(extend))).includes(undefined);
  }

  /** Resolves to whether every batch succeeded. */
  async #forEachBatch(namespace: Namespace, visit: (keys: string[]) => Promise<boolean>): Promise<boolean> {
    let cursor = '0';
    do {
      const reply = await this.connection.run((redis) =>
        redis.scan(cursor, 'MATCH', redisKey(namespace, '*'), 'COUNT', 200),
      );
      if (!reply || !(await visit(reply[1]))) return false;
      cursor = reply[0];
    } while (cursor !== '0');
    return true;
  }
}

function redisKey(namespace: string, name: string): string {
  return `${PREFIX}:${namespace}:${name}`;
}
