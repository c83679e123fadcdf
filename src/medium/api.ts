import type { PostAddress } from '../address/post.ts';
import type { Post } from '../article/post.ts';
import type { Allowance } from '../cache/allowance.ts';
import type { Pause } from '../cache/pause.ts';
import { type Failure, failed } from '../failure.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { HOUR, MINUTE } from '../units.ts';
import type { Queue } from '../upstream/queue.ts';
import type { Graphql } from './graphql.ts';
import { QUERIES, type Query } from './queries.ts';

interface Needs {
  graphql: Graphql;
  queue: Queue;
  pause: Pause;
  allowance: Allowance;
  monitor: Monitor;
}

/** Medium's API, asked politely: a few at a time, within the allowance, and not while it refuses. */
export class Api {
  readonly #needs: Needs;
  #fallback = { level: 0, until: 0 };

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  get isPaused(): boolean {
    return this.#needs.pause.refusal !== undefined;
  }

  async post(address: PostAddress): Promise<Post | Failure> {
    const { pause, queue } = this.#needs;
    return pause.refusal ?? queue.run(() => this.#withRichestQuery(address));
  }

  async #withRichestQuery(address: PostAddress): Promise<Post | Failure> {
    for (const [level, query] of QUERIES.entries()) {
      if (level < this.#fallback.level && Date.now() < this.#fallback.until) continue;
      const result = await this.#ask(query, address);
      if (!failed(result) || result.failure !== 'query-rejected') return result;

      const next = QUERIES[level + 1];
      if (next) {
        this.#fallback = { level: level + 1, until: Date.now() + HOUR };
        this.#needs.monitor.warn(
          `Medium rejected the ${query.name} query. Falling back to the ${next.name} query for an hour.`,
        );
      } else {
        // With every query rejected, the fault is probably not in a field.
        this.#fallback.until = Math.min(this.#fallback.until, Date.now() + MINUTE);
      }
    }
    return { failure: 'query-rejected' };
  }

  #ask(query: Query, address: PostAddress): Promise<Post | Failure> {
    const { pause, allowance, graphql, monitor } = this.#needs;
    return pause.guard<Post>(async () =>
      monitor.outcome('medium', (await allowance()) ?? (await graphql.post(query, address))),
    );
  }
}
