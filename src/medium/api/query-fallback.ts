import type { Monitor } from '../../monitor/monitor.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { HOUR, MINUTE } from '../../util/units.ts';
import { FULL_QUERY, QUERIES, type Query } from './queries.ts';

/** Sends the richest query that Medium has not rejected recently. */
export class QueryFallback {
  #fallback = { query: FULL_QUERY, until: 0 };

  constructor(private readonly monitor: Monitor) {}

  async send<T extends object>(ask: (query: Query) => Promise<T | Failure>): Promise<T | Failure> {
    const query = this.#current();
    const result = await ask(query);
    if (!isFailure(result) || result.failure !== 'query-rejected') return result;

    const next = QUERIES[QUERIES.indexOf(query) + 1];
    if (!next) {
      // With every query rejected, the fault is probably not in a field.
      this.#fallback.until = Math.min(this.#fallback.until, Date.now() + MINUTE);
      return result;
    }
    if (query === this.#current()) this.#fallback = { query: next, until: Date.now() + HOUR };
    this.monitor.warn(`Medium rejected the ${query.name} query. Falling back to the ${next.name} query for an hour.`);
    return { ...result, canRetry: true };
  }

  #current(): Query {
    return Date.now() < this.#fallback.until ? this.#fallback.query : FULL_QUERY;
  }
}
