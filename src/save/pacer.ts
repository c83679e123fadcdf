import { setTimeout as sleep } from 'node:timers/promises';
import type { Limiters } from '../upstream/limits.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { MINUTE, SECOND } from '../util/units.ts';
import type { Terminal } from './terminal.ts';

const MAX_MEDIUM_WAIT_MS = 2 * MINUTE;
const MAX_MEDIUM_WAITS = 3;
/** For one post. With a very low limit and nothing cached, each attempt might run into it again. */
const MAX_OWN_WAITS = 20;

/** Makes a batch wait for rate limits, where a server would settle for a failure or a poorer copy. */
export class Pacer {
  /** After a long rate limit, the batch saves only what the cache and the feeds have. */
  #waitsForMedium = true;

  constructor(
    private readonly limiters: Limiters,
    private readonly terminal: Terminal,
  ) {}

  /** Repeats the work if MEDIUM_REQUESTS_PER_MINUTE stopped any of its requests. What it had fetched is cached by then. */
  async retryOnOwnLimit<T>(work: () => Promise<T>): Promise<T> {
    for (let waits = 0; ; waits += 1) {
      const before = this.#exceededUntil();
      const result = await work();
      const until = this.#exceededUntil();
      if (until === before || waits === MAX_OWN_WAITS) return result;
      await this.#wait(until, 'to keep within MEDIUM_REQUESTS_PER_MINUTE');
    }
  }

  /** Repeats the load if it met a short rate limit of Medium's. */
  async retryOnMediumLimit<T extends object>(
    load: () => Promise<(T & { error?: Failure; keyFailure?: Failure }) | Failure>,
  ): Promise<T | Failure> {
    for (let waits = 0; ; waits += 1) {
      const result = await load();
      const error = isFailure(result) ? result : (result.keyFailure ?? result.error);
      if (error?.failure !== 'rate-limit' || !error.retryAt) return result;

      if (error.retryAt - Date.now() > MAX_MEDIUM_WAIT_MS || waits === MAX_MEDIUM_WAITS) this.#waitsForMedium = false;
      if (!this.#waitsForMedium) return result;
      await this.#wait(error.retryAt, 'until Medium’s rate limit is over');
    }
  }

  #exceededUntil(): number {
    return Math.max(this.limiters.posts.exceededUntil, this.limiters.images.exceededUntil);
  }

  async #wait(until: number, reason: string): Promise<void> {
    const ms = Math.max(SECOND, until - Date.now());
    this.terminal.say(`Waiting ${Math.ceil(ms / SECOND)} s, ${reason}.`);
    await sleep(ms + 10);
  }
}
