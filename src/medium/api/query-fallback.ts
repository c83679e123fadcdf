import { LRUCache } from 'lru-cache';
import type { Post } from '../../article/post.ts';
import type { Monitor } from '../../monitor/monitor.ts';
import { type PostRef, postKey } from '../../url/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { HOUR, MINUTE } from '../../util/units.ts';
import type { ApiClient } from './client.ts';
import { FULL_QUERY, QUERIES, type Query } from './queries.ts';

/** After this many different posts in a row, a 400 that gives no reason is blamed on the query. */
const UNEXPLAINED_REJECTIONS = 3;
const KEY_NOT_SENT: Failure = { failure: 'query-rejected', isAmbiguous: true, detail: 'no query takes a Friend Link' };

/** Sends the richest query that Medium has not rejected recently. */
export class QueryFallback {
  #fallback = { query: FULL_QUERY, until: 0 };
  /** The query to retry with, for each request that has just been rejected. */
  readonly #retries = new LRUCache<string, Query>({ max: 100 });
  readonly #rejectedIds = new Set<string>();

  constructor(
    private readonly api: ApiClient,
    private readonly monitor: Monitor,
  ) {}

  /** Sends one query. A failure with `canRetry` means that the next call will send a simpler one. */
  async fetchPost(ref: PostRef): Promise<Post | Failure> {
    const key = postKey(ref);
    const query = this.#retries.get(key) ?? this.#current();
    this.#retries.delete(key);
    if (ref.friendKey && !query.supportsPaywall) return KEY_NOT_SENT;

    const result = await this.api.fetchPost(query, ref);
    if (!isFailure(result) || result.failure !== 'query-rejected') {
      if (query === this.#current()) this.#rejectedIds.clear();
      return result;
    }

    const simpler = QUERIES[QUERIES.indexOf(query) + 1];
    if (!simpler) {
      // With every query rejected, the fault is probably not in a field.
      this.#fallback.until = Math.min(this.#fallback.until, Date.now() + MINUTE);
      return result;
    }
    // A Friend Link's key is a reader's input, so its rejection must not change anyone else's query.
    if (ref.friendKey && !simpler.supportsPaywall) return result;
    if (!ref.friendKey && query === this.#current()) this.#recordRejection(ref.id, result, simpler);
    this.#retries.set(key, simpler);
    return { ...result, canRetry: true };
  }

  #recordRejection(id: string, { isAmbiguous }: Failure, simpler: Query): void {
    this.#rejectedIds.add(id);
    if (isAmbiguous && this.#rejectedIds.size < UNEXPLAINED_REJECTIONS) return;
    this.monitor.warn(
      `Medium rejected the ${this.#current().name} query. Falling back to the ${simpler.name} query for an hour.`,
    );
    this.#fallback = { query: simpler, until: Date.now() + HOUR };
    this.#rejectedIds.clear();
  }

  #current(): Query {
    return Date.now() < this.#fallback.until ? this.#fallback.query : FULL_QUERY;
  }
}
