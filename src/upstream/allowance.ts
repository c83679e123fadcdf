import { createHash } from 'node:crypto';
import type { Failure, FailureKind } from '../base/failure.ts';
import type { RedisStore } from '../store/redis.ts';

/** Takes one from a minute's allowance, or says when there will be more. */
export type Allowance = (key?: string) => Promise<Failure | undefined>;

/** One request's claim on an allowance. */
export type Admit = () => Promise<Failure | undefined>;

export const UNLIMITED: Admit = async () => undefined;

export async function createAllowance(failure: FailureKind, perMinute: number, redis?: RedisStore): Promise<Allowance> {
  if (perMinute === 0) return UNLIMITED;
  const { RateLimiterMemory, RateLimiterRes } = await import('rate-limiter-flexible');
  const local = new RateLimiterMemory({ points: perMinute, duration: 60 });
  const limiter = redis?.limiter(failure, local) ?? local;

  return async (key = '') => {
    try {
      await limiter.consume(bucketOf(key));
      return undefined;
    } catch (refusal) {
      if (!(refusal instanceof RateLimiterRes)) throw refusal;
      return { failure, retryAt: Date.now() + refusal.msBeforeNext };
    }
  };
}

/** A whole hash of an IPv4 address can be undone by trying them all. 20 bits of it fit 4,096 addresses. */
function bucketOf(key: string): string {
  return createHash('sha256').update(key).digest('hex').slice(0, 5);
}
