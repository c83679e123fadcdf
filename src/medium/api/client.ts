import { GraphQLClient } from 'graphql-request';
import type { Post } from '../../article/post.ts';
import type { HttpClient } from '../../upstream/http.ts';
import { detectRefusal } from '../../upstream/refusal.ts';
import { unexpectedStatus } from '../../upstream/response.ts';
import type { PostRef } from '../../url/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { Queue } from '../../util/queue.ts';
import { SECOND } from '../../util/units.ts';
import type { Worker } from '../../util/worker.ts';
import type { Query } from './queries.ts';
import { NOT_GRAPHQL, type parsePostBytes, parsePostResponse, parseRejection } from './response.ts';

const JSON_TYPE = 'application/json';
/** Ten times a usual post. A larger response is parsed in a worker thread. */
const LARGE_RESPONSE_BYTES = 256 * 1024;

// A custom `fetch` can only stop graphql-request from parsing a response by throwing.
class RequestFailed extends Error {
  constructor(readonly failure: Failure) {
    super();
  }
}
class LargeResponse extends Error {
  constructor(readonly body: Buffer) {
    super();
  }
}

/** Medium's GraphQL API. */
export class ApiClient {
  readonly #url: string;
  readonly #graphql: GraphQLClient;
  /** One at a time, so that each large post is rendered and freed before many more are parsed. */
  readonly #largeResponses = new Queue({ running: 1, waiting: 16, maxWaitMs: 15 * SECOND });

  constructor(
    origin: string,
    private readonly http: HttpClient,
    private readonly worker: Worker,
  ) {
    this.#url = `${origin}/_/graphql`;
    this.#graphql = new GraphQLClient(this.#url, {
      errorPolicy: 'all',
      // Finding the operation's name would mean parsing the query for every post.
      excludeOperationName: true,
      fetch: (_, init) => this.#fetch(String(init?.body)),
    });
  }

  /** Sends one query. */
  async fetchPost(query: Query, { id, friendKey }: Pick<PostRef, 'id' | 'friendKey'>): Promise<Post | Failure> {
    const variables = friendKey && query.supportsPaywall ? { id, options: { sk: friendKey } } : { id };
    const post = await this.#request(query.document, variables);
    if (isFailure(post) || query.supportsPaywall) return post;
    return { ...post, extent: 'unknown' };
  }

  async #request(document: string, variables: { id: string }): Promise<Post | Failure> {
    try {
      const response = await this.#graphql.rawRequest<Record<string, unknown>>(document, variables);
      return parsePostResponse(response, variables.id);
    } catch (error) {
      if (error instanceof RequestFailed) return error.failure;
      if (error instanceof LargeResponse) return this.#parseInWorker(error.body, variables.id);
      return NOT_GRAPHQL;
    }
  }

  async #fetch(body: string): Promise<Response> {
    const headers = { accept: JSON_TYPE, 'content-type': JSON_TYPE };
    const response = await this.http.read({ url: this.#url, body, headers });
    if (isFailure(response)) throw new RequestFailed(response);
    const refusal = detectRefusal(response, true);
    if (refusal) throw new RequestFailed(refusal);
    if (response.status === 400) throw new RequestFailed(parseRejection(response.body));
    if (response.status !== 200) throw new RequestFailed(unexpectedStatus(response));
    if (response.body.length > LARGE_RESPONSE_BYTES) throw new LargeResponse(response.body);
    return new Response(response.body as Uint8Array<ArrayBuffer>, { headers: { 'content-type': JSON_TYPE } });
  }

  #parseInWorker(body: Buffer, id: string): Promise<Post | Failure> {
    return this.#largeResponses.run(() =>
      this.worker.run<typeof parsePostBytes>('medium/api/response#parsePostBytes', { body, id }),
    );
  }
}
