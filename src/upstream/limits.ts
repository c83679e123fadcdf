import type { RedisBackend } from '../cache/redis/backend.ts';
import type { Config } from '../config/settings.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { FailureKind } from '../util/failure.ts';
import { RateLimiter } from './rate-limiter.ts';

const IMAGES_PER_POST = 20;

export type Limiters = Record<'posts' | 'images', RateLimiter>;

/** The rate limiters for the whole instance, and those for each client. */
export function createLimiters(
  config: Config,
  monitor: Monitor,
  redis?: RedisBackend,
): Record<'instance' | 'client', Limiters> {
  const { MEDIUM_REQUESTS_PER_MINUTE: forInstance, RATE_LIMIT_PER_MINUTE: forClient } = config;

  function instanceLimiter(name: string, perMinute: number, what: string): RateLimiter {
    const warning = `The instance has reached its limit on ${what}, and is turning readers away. MEDIUM_REQUESTS_PER_MINUTE sets it.`;
    return new RateLimiter({ name, perMinute, failure: 'allowance-spent', warning }, monitor, redis);
  }
  function clientLimiter(failure: FailureKind, perMinute: number, what: string): RateLimiter {
    const warning = `A client has reached its limit on ${what}. RATE_LIMIT_PER_MINUTE sets it.`;
    return new RateLimiter({ name: failure, perMinute, failure, warning }, monitor, redis);
  }

  return {
    instance: {
      posts: instanceLimiter('allowance-spent', forInstance, 'requests to Medium'),
      images: instanceLimiter('instance-images', forInstance * IMAGES_PER_POST, 'new images'),
    },
    client: {
      posts: clientLimiter('client-limit', forClient, 'new posts'),
      images: clientLimiter('image-limit', forClient * IMAGES_PER_POST, 'new images'),
    },
  };
}
