import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { Redis, type RedisOptions } from 'ioredis';
import { RateLimiterRedis, type RateLimiterRes } from 'rate-limiter-flexible';
import type { Monitor } from '../monitor/monitor.ts';
import { errorCode } from '../util/error-code.ts';
import { withTimeout } from '../util/timeout.ts';
import { SECOND } from '../util/units.ts';
import { type CacheBackend, IMAGE } from './backend.ts';
import { decrypt, encrypt, hashedKey } from './encryption.ts';

/** Users have entries stored under this. docs/architecture.md says how it may change. */
const PREFIX = 'offprint:v1';

const TIMEOUT_MS = 250;
const CONNECT_MS = 1000;
const RECONNECT_MS = 500;

/** Adds to a key's count for this minute. Undefined while Redis is away. */
export type SharedCounter = (key: string, points: number) => Promise<RateLimiterRes | undefined>;

export class RedisBackend implements CacheBackend {
  readonly #redis: Redis;
  #lastError = 'no answer';

  constructor(
    url: string,
    private readonly monitor: Monitor,
  ) {
    const { address, options } = connectionFor(url);
    this.#redis = new Redis(address, {
      ...options,
      // While Redis is away, commands fail at once.
      enableOfflineQueue: false,
      maxRetriesPerRequest: 0,
      autoResendUnfulfilledCommands: false,
      connectTimeout: CONNECT_MS,
      disconnectTimeout: TIMEOUT_MS,
      retryStrategy: () => RECONNECT_MS,
      // After a fail-over, the same name leads to the new primary.
      reconnectOnError: ({ message }) => message.includes('READONLY'),
    });
    this.#redis.on('ready', () => monitor.info('Connected to Redis.'));
    this.#redis.on('error', (error) => this.#logError(error));
  }

  /** Waits for the first connection, though not for long. */
  async connected(): Promise<void> {
    if (this.#redis.status !== 'ready') await withTimeout(CONNECT_MS, once(this.#redis, 'ready')).catch(() => {});
  }

  /** Writes, reads and counts, as a replica must. Resolves to the first thing that fails, and how. */
  async problem(): Promise<string | undefined> {
    await this.connected();
    if (this.#redis.status !== 'ready') return `cannot be reached (${this.#lastError})`;
    const key = randomUUID();
    if (!(await this.#write('doctor', key, Buffer.from(key), Date.now() + 10 * SECOND)))
      return `takes no writes (${this.#lastError})`;
    if (!(await this.get('doctor', key))) return `does not give back what was written (${this.#lastError})`;
    return (await this.counter('doctor')(key, 1))
      ? undefined
      : `runs no scripts, which limits need (${this.#lastError})`;
  }

  async get(kind: string, key: string): Promise<Uint8Array | undefined> {
    const encrypted = kind !== IMAGE && (await this.#ask(() => this.#redis.getBuffer(nameOf(kind, key))));
    return encrypted ? decrypt(key, encrypted) : undefined;
  }

  set(kind: string, key: string, bytes: Uint8Array, keepUntil: number): void {
    if (kind !== IMAGE) void this.#write(kind, key, bytes, keepUntil);
  }

  counter(name: string): SharedCounter {
    const limiter = new RateLimiterRedis({
      storeClient: this.#redis,
      keyPrefix: `${PREFIX}:${name}`,
      points: 1,
      duration: 60,
    });
    return (key, points) => this.#ask(() => limiter.penalty(key, points));
  }

  async close(): Promise<void> {
    await withTimeout(TIMEOUT_MS, this.#redis.quit()).catch(() => {});
    this.#redis.disconnect();
  }

  #write(kind: string, key: string, bytes: Uint8Array, keepUntil: number): Promise<unknown> {
    const lifetime = Math.max(1, Math.ceil(keepUntil - Date.now()));
    return this.#ask(() => this.#redis.set(nameOf(kind, key), encrypt(key, bytes), 'PX', lifetime));
  }

  /** ioredis's own time-outs would blame Redis for our stalls. A Redis that hangs is hung up on, and so is away. */
  async #ask<T>(command: () => Promise<T>): Promise<T | undefined> {
    if (this.#redis.status !== 'ready' || this.#redis.stream.writableEnded) return undefined;
    try {
      const answer = await withTimeout(TIMEOUT_MS, command());
      if (answer !== undefined) return answer;
      this.#logError(new Error());
      if (this.#redis.status === 'ready') this.#redis.disconnect(true);
    } catch (error) {
      this.#logError(error);
    }
    return undefined;
  }

  #logError(error: unknown): void {
    // Only the code is kept, such as ECONNREFUSED or WRONGPASS: the rest may quote a command.
    const { previousErrors: [cause = error] = [] } = error as { previousErrors?: unknown[] };
    this.#lastError = /\b[A-Z]{3,}\b/.exec(errorCode(cause) ?? String(cause))?.[0] ?? 'no answer';
    this.monitor.warn('Redis (REDIS_URL) is failing, so this replica goes on alone.', { detail: this.#lastError });
  }
}

function nameOf(kind: string, key: string): string {
  return `${PREFIX}:${kind}:${hashedKey(key)}`;
}

/** Says in ioredis's terms what other clients take from the address alone. */
function connectionFor(url: string): { address: string; options: Pick<RedisOptions, 'tls' | 'username' | 'password'> } {
  const [, login, path] = /^unix:\/\/(?:([^/]*)@)?(\/.*)$/.exec(url) ?? [];
  if (path) {
    const { username, password } = new URL(`redis://${login ?? ''}@localhost`);
    return {
      address: path,
      options: { username: decodeURIComponent(username), password: decodeURIComponent(password) },
    };
  }
  const address = url.replace(/^valkey/, 'redis');
  const { protocol, hostname } = new URL(address);
  const isNamed = !isIP(hostname.replace(/^\[|\]$/g, ''));
  return { address, options: protocol === 'rediss:' && isNamed ? { tls: { servername: hostname } } : {} };
}
