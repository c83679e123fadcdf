import type { Post } from '../../article/post.ts';
import type { Monitor } from '../../monitor/monitor.ts';
import type { PostKey } from '../../url/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { HOUR } from '../../util/units.ts';
import type { ApiClient } from './client.ts';
import { FULL_QUERY, QUERIES, type Query } from './queries.ts';

/** Tries the queries in turn, richest first, until Medium accepts one. */
export class QueryFallback {
  #adopted = { query: FULL_QUERY, until: 0 };
  /** The id of the last post, if it needed a simpler query than the one that was tried first. */
  #lastFallbackId: string | undefined;

  constructor(
    private readonly api: ApiClient,
    private readonly monitor: Monitor,
  ) {}

  async fetchPost(ref: PostKey): Promise<Post | Failure> {
    const first = Date.now() < this.#adopted.until ? this.#adopted.query : FULL_QUERY;
    const queries = QUERIES.slice(QUERIES.indexOf(first)).filter((query) => query.supportsPaywall || !ref.friendKey);
    let result: Post | Failure = { failure: 'query-rejected', detail: 'no query takes a Friend Link' };
    for (const query of queries) {
      result = await this.api.fetchPost(query, ref);
      if (isFailure(result) && result.failure === 'query-rejected') continue;
      // A Friend Link's key is a reader's input, so it must not change anyone else's query.
      if (!isFailure(result) && !ref.friendKey) this.#recordPost(ref.id, query === first ? undefined : query);
      break;
    }
    return result;
  }

  /** Adopts a simpler query once two different posts in a row have needed one. */
  #recordPost(id: string, fallback: Query | undefined): void {
    const isSecondInARow = fallback && this.#lastFallbackId !== undefined && this.#lastFallbackId !== id;
    this.#lastFallbackId = fallback && !isSecondInARow ? id : undefined;
    if (!isSecondInARow) return;
    this.monitor.warn(`Medium rejected a query. Falling back to the ${fallback.name} query for an hour.`);
    this.#adopted = { query: fallback, until: Date.now() + HOUR };
  }
}
