import type { Provider } from '../address/providers.ts';
import { type Failure, failed } from '../base/failure.ts';
import type { Queue } from '../base/queue.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { Allowance, Client } from './allowance.ts';
import type { Pause } from './pause.ts';

interface Manners {
  /** Requests at a time. */
  atOnce: number;
  /** Against the instance's allowance. */
  isCounted?: boolean;
  /** How many things in a row may fail before it is paused. Where this is absent, only a refusal pauses it. */
  breakdownsAllowed?: number;
}

export type ServiceName =
  'medium' | 'feeds' | 'embeds' | 'images' | 'short-links' | 'github-api' | 'github-raw' | Provider;

export const SERVICES: Record<ServiceName, Manners> = {
  medium: { atOnce: 16, isCounted: true, breakdownsAllowed: 4 },
  feeds: { atOnce: 4, isCounted: true },
  embeds: { atOnce: 2, isCounted: true, breakdownsAllowed: 4 },
  images: { atOnce: 16 },
  'short-links': { atOnce: 8 },
  'github-api': { atOnce: 24 },
  'github-raw': { atOnce: 24 },
  youtube: { atOnce: 8, breakdownsAllowed: 8 },
  giphy: { atOnce: 4, breakdownsAllowed: 8 },
};

/** An outside service, asked politely: not while it refuses, a few at a time, and within the allowance. */
export class Service {
  constructor(
    private readonly name: ServiceName,
    readonly pause: Pause,
    private readonly queue: Queue,
    private readonly allowance: Allowance | undefined,
    private readonly monitor: Monitor,
  ) {}

  async ask<T extends object>(
    subject: unknown,
    request: () => Promise<T | Failure>,
    client: Client,
  ): Promise<T | Failure> {
    const attempt = async (): Promise<T | Failure> => {
      const turn = await this.allowance?.takeFor(client);
      const result = this.monitor.outcome(this.name, turn && failed(turn) ? turn : await request());
      return failed(result) && result.canRetry ? attempt() : result;
    };
    return this.pause.reason ?? this.queue.run(() => this.pause.guard<T>(subject, attempt));
  }
}
