import { GraphQLClient } from 'graphql-request';
import type { Post } from '../../article/post.ts';
import type { HttpClient } from '../../upstream/http.ts';
import { detectRefusal } from '../../upstream/refusal.ts';
import { type HttpResponse, unexpectedStatus } from '../../upstream/response.ts';
import type { PostKey } from '../../url/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { FULL_QUERY, type Query } from './queries.ts';
import { parsePostResponse } from './response.ts';

const JSON_HEADERS = { accept: 'application/json', 'content-type': 'application/json' };
const NOT_GRAPHQL: Failure = { failure: 'broken', detail: 'not GraphQL' };

/** Medium's GraphQL API. */
export class ApiClient {
  constructor(
    private readonly origin: string,
    private readonly http: HttpClient,
  ) {}

  /** Sends one query. */
  async fetchPost(query: Query, { id, friendKey }: PostKey): Promise<Post | Failure> {
    const post = await this.#request(query.document, friendKey ? { id, options: { sk: friendKey } } : { id });
    if (isFailure(post) || query === FULL_QUERY) return post;
    return { ...post, isPartial: true, extent: query.supportsPaywall ? post.extent : 'unknown' };
  }

  async #request(document: string, variables: { id: string; options?: object }): Promise<Post | Failure> {
    // graphql-request's errors do not tell a refusal from a time-out, so the HTTP response is kept to tell why.
    let received: HttpResponse | Failure = NOT_GRAPHQL;
    const graphql = new GraphQLClient(`${this.origin}/_/graphql`, {
      errorPolicy: 'all',
      excludeOperationName: true,
      fetch: async (url, init) => {
        received = await this.http.read({ url: String(url), headers: JSON_HEADERS, body: String(init?.body) });
        if (isFailure(received)) return Response.error();
        return new Response(received.body.toString(), { status: received.status, headers: JSON_HEADERS });
      },
    });
    const response = await graphql.rawRequest<Record<string, unknown>>(document, variables).catch(() => undefined);
    return httpFailure(received) ?? (response ? parsePostResponse(response, variables.id) : NOT_GRAPHQL);
  }
}

function httpFailure(response: HttpResponse | Failure): Failure | undefined {
  if (isFailure(response)) return response;
  const refusal = detectRefusal(response, true);
  if (refusal) return refusal;
  if (response.status === 400) return { failure: 'query-rejected', detail: 'HTTP 400' };
  return response.status === 200 ? undefined : unexpectedStatus(response);
}
