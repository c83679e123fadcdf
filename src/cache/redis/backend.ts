import { randomUUID } from 'node:crypto';
import { RateLimiterRedis, type RateLimiterRes } from 'rate-limiter-flexible';
import type { Monitor } from '../../monitor/monitor.ts';
import { SECOND } from '../../util/units.ts';
import { type CacheBackend, type Expiry, UNAVAILABLE } from '../backend.ts';
import { decrypt, encrypt, hashedKey } from '../encryption.ts';
import { holdsPictures, lifetimesOf, type Namespace, type Retention } from '../namespaces.ts';
import { RedisConnection } from './connection.ts';

/** Users have entries stored under this prefix. docs/architecture.md says how it may change. */
const PREFIX = 'offprint:v1';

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
    if (holdsPictures(namespace, bytes.length)) return;
    const lifetimeMs = this.#lifetimeMs(namespace, expiry);
    this.monitor.inBackground(this.#set(redisKey(namespace, hashedKey(key)), encrypt(key, bytes), lifetimeMs, expiry));
  }

  touch(namespace: Namespace, key: string, expiry: Expiry): void {
    const lifetimeMs = this.#lifetimeMs(namespace, expiry);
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

  /** The number of entries in a namespace, or undefined if Redis fails. */
  async count(namespace: Namespace): Promise<number | undefined> {
    let count = 0;
    let cursor = '0';
    do {
      const pattern = redisKey(namespace, '*');
      const reply = await this.connection.run((redis) => redis.scan(cursor, 'MATCH', pattern, 'COUNT', 200));
      if (!reply) return undefined;
      cursor = reply[0];
      count += reply[1].length;
    } while (cursor !== '0');
    return count;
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

  /** The lifetime runs from the last use, so that a wrong clock cannot shorten it. Reads check an entry's real age. */
  #lifetimeMs(namespace: Namespace, { expiresAt, isDeletion }: Expiry): number {
    const { maxAgeMs } = lifetimesOf(namespace, this.retention);
    // A deletion must outlast the copies in every replica's memory and folder, which may be kept longer than Redis's.
    return Math.ceil(isDeletion ? Math.max(maxAgeMs, expiresAt - Date.now()) : maxAgeMs);
  }
}

function redisKey(namespace: string, name: string): string {
  return `${PREFIX}:${namespace}:${name}`;
}
