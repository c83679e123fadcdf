import { GraphQLClient } from 'graphql-request';
import * as v from 'valibot';
import type { PostAddress } from '../address/post.ts';
import type { Post } from '../article/post.ts';
import { type Failure, failed } from '../base/failure.ts';
import { listOf, record, text } from '../base/lenient.ts';
import { fromUtf8 } from '../base/utf8.ts';
import { unexpected } from '../upstream/answer.ts';
import type { Http } from '../upstream/http.ts';
import type { Query } from './queries.ts';
import { refusalIn } from './refusal.ts';
import { toPost } from './to-post.ts';

const Errors = listOf(v.object({ message: text, extensions: record({ code: text }) }));
const JSON_HEADERS = new Headers({ 'content-type': 'application/json' });
const VALIDATION_ERROR = /Cannot query field|Unknown (?:argument|type)|GRAPHQL_VALIDATION_FAILED/;

/** Carries a failure through graphql-request, which knows only exceptions. */
class Interruption extends Error {
  constructor(readonly failure: Failure) {
    super(failure.failure);
  }
}

/** Sends one query, and names what came back. */
export class Graphql {
  readonly #client: GraphQLClient;

  constructor(origin: string, http: Http) {
    const url = `${origin}/_/graphql`;
    this.#client = new GraphQLClient(url, {
      errorPolicy: 'all',
      // Finding the name would mean parsing the query for every post.
      excludeOperationName: true,
      fetch: (_, init) => send(http, url, String(init?.body)),
    });
  }

  async post(query: Query, { id, friendKey }: Pick<PostAddress, 'id' | 'friendKey'>): Promise<Post | Failure> {
    const variables = friendKey && query.knowsMembership ? { id, options: { sk: friendKey } } : { id };
    let answer: { data?: Record<string, unknown> | null; errors?: unknown };
    try {
      answer = await this.#client.rawRequest<Record<string, unknown>>(query.document, variables);
    } catch (error) {
      return error instanceof Interruption ? error.failure : { failure: 'broken', detail: 'not GraphQL' };
    }

    const post = toPost(answer.data?.postResult !== undefined ? answer.data.postResult : answer.data?.post, id);
    const errors = v.parse(Errors, [answer.errors].flat());
    // Beside errors, a null post is no proof that the post is gone. A post with its text is still good.
    if (errors.length > 0 && (failed(post) || post.paragraphs.length === 0)) {
      const isRejected = errors.some(({ message, extensions }) =>
        VALIDATION_ERROR.test(`${message} ${extensions?.code}`),
      );
      return { failure: isRejected ? 'query-rejected' : 'query-failed' };
    }
    return failed(post) || query.knowsMembership ? post : { ...post, extent: 'unknown' };
  }
}

async function send(http: Http, url: string, body: string): Promise<Response> {
  const answer = await http.read({
    url,
    body,
    headers: { accept: 'application/json', 'content-type': 'application/json' },
  });
  if (failed(answer)) throw new Interruption(answer);
  const refusal = refusalIn(answer, true);
  if (refusal) throw new Interruption(refusal);
  if (answer.status === 400) throw new Interruption({ failure: 'query-rejected', detail: 'HTTP 400' });
  if (answer.status !== 200) throw new Interruption(unexpected(answer));

  // These are all that graphql-request reads. A real Response would pass the body through a web stream first.
  const response: Pick<Response, 'ok' | 'status' | 'headers' | 'text'> = {
    ok: true,
    status: answer.status,
    headers: JSON_HEADERS,
    text: async () => fromUtf8(answer.body),
  };
  return response as Response;
}
