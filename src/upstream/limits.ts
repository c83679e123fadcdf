import type { RedisBackend } from '../cache/redis/backend.ts';
import type { Config } from '../config/settings.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { FailureKind } from '../util/failure.ts';
import { RateLimiter } from './rate-limiter.ts';

const IMAGES_PER_POST = 20;

export type Limiters = Record<'posts' | 'images', RateLimiter>;

/** The rate limiters for the whole instance, and those for each client. */
export async function createLimiters(
  config: Config,
  monitor: Monitor,
  redis?: RedisBackend,
): Promise<Record<'instance' | 'client', Limiters>> {
  const create = (
    perMinute: number,
    warning: string,
    failure: FailureKind,
    name: string = failure,
  ): Promise<RateLimiter> =>
    RateLimiter.create({ perMinute, failure, name, onExceeded: () => monitor.warn(warning) }, redis);

  const { MEDIUM_REQUESTS_PER_MINUTE: forInstance, RATE_LIMIT_PER_MINUTE: forClient } = config;
  const instanceWarning = (what: string): string =>
    `The instance has reached its limit on ${what}, and is turning readers away. MEDIUM_REQUESTS_PER_MINUTE sets it.`;
  const clientWarning = (what: string): string =>
    `A client has reached its limit on ${what}. RATE_LIMIT_PER_MINUTE sets it.`;
  return {
    instance: {
      posts: await create(forInstance, instanceWarning('requests to Medium'), 'allowance-spent'),
      images: await create(
        forInstance * IMAGES_PER_POST,
        instanceWarning('new images'),
        'allowance-spent',
        'instance-images',
      ),
    },
    client: {
      posts: await create(forClient, clientWarning('new posts'), 'client-limit'),
      images: await create(forClient * IMAGES_PER_POST, clientWarning('new images'), 'image-limit'),
    },
  };
}
