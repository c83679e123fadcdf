import type { Monitor } from '../monitor/monitor.ts';
import type { Provider } from '../url/providers.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import type { Queue } from '../util/queue.ts';
import type { CircuitBreaker } from './circuit-breaker.ts';
import type { Client, RateLimiter } from './rate-limiter.ts';

interface ServicePolicy {
  /** Requests at a time. */
  concurrency: number;
  /** Against the instance's allowance. */
  isRateLimited?: boolean;
  /** How many things in a row may fail before it is paused. Where this is absent, only a refusal pauses it. */
  breakdownsAllowed?: number;
}

export type ServiceName =
  'medium' | 'feeds' | 'embeds' | 'images' | 'short-links' | 'github-api' | 'github-raw' | Provider;

export const SERVICES: Record<ServiceName, ServicePolicy> = {
  medium: { concurrency: 16, isRateLimited: true, breakdownsAllowed: 4 },
  feeds: { concurrency: 4, isRateLimited: true },
  embeds: { concurrency: 2, isRateLimited: true, breakdownsAllowed: 4 },
  images: { concurrency: 16 },
  'short-links': { concurrency: 8 },
  'github-api': { concurrency: 24 },
  'github-raw': { concurrency: 24 },
  youtube: { concurrency: 8, breakdownsAllowed: 8 },
  giphy: { concurrency: 4, breakdownsAllowed: 8 },
};

/** An outside service, asked politely: not while it refuses, a few at a time, and within the allowance. */
export class Service {
  constructor(
    private readonly name: ServiceName,
    readonly pause: CircuitBreaker,
    private readonly queue: Queue,
    private readonly allowance: RateLimiter | undefined,
    private readonly monitor: Monitor,
  ) {}

  async ask<T extends object>(
    subject: unknown,
    request: () => Promise<T | Failure>,
    client: Client,
  ): Promise<T | Failure> {
    const attempt = async (): Promise<T | Failure> => {
      const turn = await this.allowance?.consumeShared(client);
      const result = this.monitor.outcome(this.name, turn && isFailure(turn) ? turn : await request());
      return isFailure(result) && result.canRetry ? attempt() : result;
    };
    return this.pause.reason ?? this.queue.run(() => this.pause.guard<T>(subject, attempt));
  }
}
