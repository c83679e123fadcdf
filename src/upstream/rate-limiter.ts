import { hash } from 'node:crypto';
import { RateLimiterMemory, type RateLimiterRes } from 'rate-limiter-flexible';
import type { RedisBackend, SharedCounter } from '../cache/redis/backend.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { Failure, FailureKind } from '../util/failure.ts';

/** The share of an instance-wide limit that is reserved for clients who have made few requests. */
const RESERVED_SHARE = 1 / 4;

/** On whose behalf an upstream request is made: a client of the server, or Offprint itself. */
export interface Requester {
  /** Counts a request against the client's own limit. Resolves to a failure if the client is over it. */
  consume(): Promise<Failure | undefined>;
  /** The client's requests in this minute, as of the last `consume`. */
  requestCount: number;
}

/** The instance itself, or the user of a command. It has no limit of its own. */
export const INTERNAL_REQUESTER: Requester = { consume: async () => undefined, requestCount: 0 };

/** The instance itself, for work that takes many requests. It leaves the reserve of a shared limit to readers. */
export const BULK_REQUESTER: Requester = { ...INTERNAL_REQUESTER, requestCount: Infinity };

export interface RateLimit {
  /** 0 means no limit. */
  perMinute: number;
  /** What a request over the limit gets. */
  failure: FailureKind;
  /** Part of the counter's key in Redis, where older replicas count too. */
  name: string;
  /** What is logged when a request is over the limit. */
  warning: string;
}

/** A fixed-window rate limiter. Replicas share its counts while Redis is up. */
export class RateLimiter {
  /** The end of the last window in which a request was over the limit. */
  exceededUntil = 0;
  readonly #local = new RateLimiterMemory({ points: 1, duration: 60 });
  readonly #shared: SharedCounter | undefined;

  constructor(
    private readonly limit: RateLimit,
    private readonly monitor: Monitor,
    redis?: RedisBackend,
  ) {
    this.#shared = redis?.counter(limit.name);
  }

  /** Counts one request by `key`, and resolves to its count for this minute. */
  async consume(key: string, max = this.limit.perMinute): Promise<{ count: number } | Failure> {
    if (this.limit.perMinute === 0) return { count: 0 };
    const { consumedPoints: count, msBeforeNext } = await this.#add(key, 1);
    if (count <= max) return { count };
    // A client that is denied the reserve must not use it up by trying.
    if (max < this.limit.perMinute) await this.#add(key, -1);
    this.monitor.warn(this.limit.warning);
    this.exceededUntil = Date.now() + msBeforeNext;
    return { failure: this.limit.failure, retryAt: this.exceededUntil };
  }

  /** Counts one request against a limit that all clients share. Only light clients may use its reserve. */
  consumeShared({ requestCount }: Requester): Promise<{ count: number } | Failure> {
    const { perMinute } = this.limit;
    const reserve = Math.floor(perMinute * RESERVED_SHARE);
    const isLightClient = requestCount <= Math.max(2, Math.ceil(reserve / 4));
    return this.consume('', isLightClient ? perMinute : perMinute - reserve);
  }

  async #add(key: string, points: number): Promise<RateLimiterRes> {
    // A full hash of an IPv4 address can be reversed by trying them all. 20 bits of it match 4,096 addresses.
    const bucket = hash('sha256', key).slice(0, 5);
    return (await this.#shared?.(bucket, points)) ?? this.#local.penalty(bucket, points);
  }
}
