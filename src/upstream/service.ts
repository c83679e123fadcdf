import type { Monitor } from '../monitor/monitor.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import type { Queue } from '../util/queue.ts';
import type { CircuitBreaker } from './circuit-breaker.ts';
import type { RateLimiter, Requester } from './rate-limiter.ts';

interface ServicePolicy {
  concurrency: number;
  /** How many different things may fail in a row before the circuit breaker opens. */
  failureThreshold: number;
  /** The instance-wide rate limit that its requests count against. */
  limit?: 'posts' | 'images';
}

/** The names are metric labels, and keys of stored circuit breakers. */
export const SERVICE_POLICIES = {
  medium: { concurrency: 16, failureThreshold: 5, limit: 'posts' },
  feeds: { concurrency: 4, failureThreshold: 5, limit: 'posts' },
  embeds: { concurrency: 2, failureThreshold: 5, limit: 'posts' },
  images: { concurrency: 16, failureThreshold: 10, limit: 'images' },
  'short-links': { concurrency: 8, failureThreshold: 5, limit: undefined },
  'github-api': { concurrency: 24, failureThreshold: 10, limit: undefined },
  'github-raw': { concurrency: 24, failureThreshold: 10, limit: undefined },
  youtube: { concurrency: 8, failureThreshold: 10, limit: 'images' },
  giphy: { concurrency: 4, failureThreshold: 10, limit: 'images' },
} as const satisfies Record<string, ServicePolicy>;

export type ServiceName = keyof typeof SERVICE_POLICIES;

/** An upstream service. Its requests pass through a queue, a circuit breaker and the instance's rate limit. */
export class Service {
  constructor(
    readonly name: ServiceName,
    readonly breaker: CircuitBreaker,
    private readonly queue: Queue,
    private readonly limiter: RateLimiter | undefined,
    private readonly monitor: Monitor,
  ) {}

  /** The failure for a request that the open circuit breaker turns away. */
  async checkBreaker(): Promise<Failure | undefined> {
    const failure = await this.breaker.check();
    const advice = 'Run "offprint doctor" to see for how long.';
    if (failure) this.monitor.warn(`${this.name}: its circuit breaker is open, so it gets no requests. ${advice}`);
    return failure;
  }

  /** For a response that `send` has already returned. The circuit breaker does not count it. */
  reportLateFailure(failure: Failure): void {
    this.monitor.recordOutcome(this.name, failure);
  }

  /** `key` identifies the thing requested, for the circuit breaker. */
  async send<T extends object>(
    key: string,
    requester: Requester,
    request: () => Promise<T | Failure>,
  ): Promise<T | Failure> {
    const attempt = async (): Promise<T | Failure> => {
      const permit = await this.limiter?.consumeShared(requester);
      const result = permit && isFailure(permit) ? permit : await request();
      this.monitor.recordOutcome(this.name, result);
      return result;
    };
    return this.breaker.openFailure ?? this.queue.run(() => this.breaker.run<T>(key, attempt));
  }
}
