import { hash } from 'node:crypto';
import type { RedisBackend } from '../cache/redis.ts';
import type { Failure, FailureKind } from '../util/failure.ts';

/** The share of the instance's allowance that is kept for clients who have asked for little. */
const RESERVE = 1 / 4;

/** Whom a request to a service is made for. */
export interface Client {
  /** Takes one from the client's allowance, or says when there will be more. */
  consume(): Promise<Failure | undefined>;
  /** What it has asked for this minute, once it has been admitted. */
  asked: number;
}

/** The instance itself, or the user of a command. */
export const INTERNAL_CLIENT: Client = { consume: async () => undefined, asked: 0 };

type Count = (key: string, points: number) => Promise<{ consumedPoints: number; msBeforeNext: number }>;

/** So many a minute, counted for all replicas while Redis answers. */
export class RateLimiter {
  private constructor(
    private readonly failure: FailureKind,
    private readonly perMinute: number,
    private readonly count?: Count,
  ) {}

  /** With 0 there is no limit. */
  static async create(failure: FailureKind, perMinute: number, redis?: RedisBackend): Promise<RateLimiter> {
    if (perMinute === 0) return new RateLimiter(failure, perMinute);
    const { RateLimiterMemory } = await import('rate-limiter-flexible');
    const [local, shared] = [new RateLimiterMemory({ points: perMinute, duration: 60 }), redis?.counter(failure)];
    return new RateLimiter(failure, perMinute, async (key, points) => {
      // A whole hash of an IPv4 address can be undone by trying them all. 20 bits of it fit 4,096 addresses.
      const bucket = hash('sha256', key).slice(0, 5);
      return (await shared?.(bucket, points)) ?? local.penalty(bucket, points);
    });
  }

  /** Takes one, and resolves to how many have been taken. */
  async take(key = '', limit = this.perMinute): Promise<{ taken: number } | Failure> {
    if (!this.count) return { taken: 0 };
    const { consumedPoints: taken, msBeforeNext } = await this.count(key, 1);
    if (taken <= limit) return { taken };
    // Those who are refused the reserve must not spend it by asking.
    if (limit < this.perMinute) await this.count(key, -1);
    return { failure: this.failure, retryAt: Date.now() + msBeforeNext };
  }

  /** Takes one from an allowance that all clients share. A light client has asked for a quarter of the reserve at most. */
  consumeShared({ asked }: Client): Promise<{ taken: number } | Failure> {
    const reserve = Math.floor(this.perMinute * RESERVE);
    return this.take('', this.perMinute - (asked > Math.max(2, Math.ceil(reserve / 4)) ? reserve : 0));
  }
}
