import { once } from 'node:events';
import { Redis } from 'ioredis';
import { type RateLimiterAbstract, RateLimiterRedis } from 'rate-limiter-flexible';
import { codeOf } from '../base/error-code.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { seal, sealedName, unseal } from './seal.ts';
import type { Store } from './store.ts';

/** Raise it with any change to the shape of a cached value, so that old and new replicas can share one Redis. */
const CACHE_VERSION = 1;
const PREFIX = `offprint:v${CACHE_VERSION}`;

const PATIENCE_MS = 250;
const CONNECT_MS = 1000;
const RECONNECT_MS = 500;

export class RedisStore implements Store {
  readonly #redis: Redis;
  #lastError = 'no answer';

  constructor(
    url: string,
    private readonly monitor: Monitor,
  ) {
    this.#redis = new Redis(url, {
      // While Redis is away, commands fail at once. A Redis that hangs is hung up on, and so is away too.
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      socketTimeout: PATIENCE_MS,
      commandTimeout: PATIENCE_MS,
      connectTimeout: CONNECT_MS,
      retryStrategy: () => RECONNECT_MS,
    });
    this.#redis.on('ready', () => monitor.info('Connected to Redis.'));
    this.#redis.on('error', (error) => this.#complain(error));
  }

  /** Waits for the first connection, though not for long, and says what is wrong if there is none. */
  async problem(): Promise<string | undefined> {
    try {
      if (this.#redis.status !== 'ready') await once(this.#redis, 'ready', { signal: AbortSignal.timeout(CONNECT_MS) });
      return undefined;
    } catch {
      return this.#lastError;
    }
  }

  async get(kind: string, key: string): Promise<Uint8Array | undefined> {
    try {
      const sealed = await this.#redis.getBuffer(nameOf(kind, key));
      return sealed ? unseal(key, sealed) : undefined;
    } catch {
      return undefined;
    }
  }

  set(kind: string, key: string, bytes: Uint8Array, keepUntil: number): void {
    if (this.#redis.status !== 'ready') return;
    const lifetime = Math.max(1, Math.ceil(keepUntil - Date.now()));
    this.#redis.set(nameOf(kind, key), seal(key, bytes), 'PX', lifetime).catch((error) => this.#complain(error));
  }

  /** A limiter that counts for all replicas, and falls back on the local one. */
  limiter(name: string, local: RateLimiterAbstract): RateLimiterAbstract {
    return new RateLimiterRedis({
      storeClient: this.#redis,
      keyPrefix: `${PREFIX}:${name}`,
      points: local.points,
      duration: local.duration,
      insuranceLimiter: local,
      rejectIfRedisNotReady: true,
    });
  }

  /** Lets the last writes out. */
  async close(): Promise<void> {
    await this.#redis.quit().catch(() => {});
    this.#redis.disconnect();
  }

  #complain(error: Error): void {
    // Only the code is kept, such as ECONNREFUSED or WRONGPASS: the rest may quote a command.
    this.#lastError = /\b[A-Z]{3,}\b/.exec(codeOf(error) ?? error.message)?.[0] ?? 'no answer';
    this.monitor.warn('Redis (REDIS_URL) is failing, so this replica goes on alone.', { detail: this.#lastError });
  }
}

function nameOf(kind: string, key: string): string {
  return `${PREFIX}:${kind}:${sealedName(key)}`;
}
