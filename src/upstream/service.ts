import { type Failure, failed } from '../base/failure.ts';
import type { Queue } from '../base/queue.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { Allowance, Client } from './allowance.ts';
import type { Pause } from './pause.ts';

/** How many requests each service gets at a time, and whether they count against the instance's allowance. */
export const SERVICES = {
  medium: { atOnce: 16, isCounted: true },
  feeds: { atOnce: 4, isCounted: true },
  images: { atOnce: 16, isCounted: false },
  'short-links': { atOnce: 8, isCounted: false },
  'github-api': { atOnce: 24, isCounted: false },
  'github-raw': { atOnce: 24, isCounted: false },
};

export type ServiceName = keyof typeof SERVICES;

/** An outside service, asked politely: not while it refuses, a few at a time, and within the allowance. */
export class Service {
  constructor(
    private readonly name: ServiceName,
    readonly pause: Pause,
    private readonly queue: Queue,
    private readonly allowance: Allowance | undefined,
    private readonly monitor: Monitor,
  ) {}

  async ask<T extends object>(request: () => Promise<T | Failure>, client: Client): Promise<T | Failure> {
    const attempt = async (): Promise<T | Failure> => {
      const turn = await this.allowance?.takeFor(client);
      const result = this.monitor.outcome(this.name, turn && failed(turn) ? turn : await request());
      return failed(result) && result.canRetry ? attempt() : result;
    };
    return this.pause.refusal ?? this.queue.run(() => this.pause.guard<T>(attempt));
  }
}
