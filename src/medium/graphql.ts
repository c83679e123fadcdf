import { GraphQLClient } from 'graphql-request';
import type { PostAddress } from '../address/post.ts';
import type { Post } from '../article/post.ts';
import { type Failure, failed } from '../base/failure.ts';
import { Queue } from '../base/queue.ts';
import { SECOND } from '../base/units.ts';
import { fromUtf8 } from '../base/utf8.ts';
import type { Worker } from '../base/worker.ts';
import { unexpected } from '../upstream/answer.ts';
import type { Http } from '../upstream/http.ts';
import { NOT_GRAPHQL, postInAnswer, type postInBytes } from './graphql-answer.ts';
import type { Query } from './queries.ts';
import { refusalIn } from './refusal.ts';

const JSON_HEADERS = new Headers({ 'content-type': 'application/json' });
/** Ten times a usual post. */
const LONG_ANSWER_BYTES = 256 * 1024;

/** Carries a failure, or an answer that is too long to parse on this thread, past graphql-request. */
class Interruption extends Error {
  constructor(readonly outcome: Failure | Buffer) {
    super();
  }
}

/** Sends one query, and names what came back. */
export class Graphql {
  readonly #client: GraphQLClient;
  /** One at a time, so that each post is drawn and let go before many more are unpacked. */
  readonly #longAnswers = new Queue({ running: 1, waiting: 16, maxWaitMs: 15 * SECOND });

  constructor(
    origin: string,
    http: Http,
    private readonly worker: Worker,
  ) {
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
    const post = await this.#client.rawRequest<Record<string, unknown>>(query.document, variables).then(
      (answer) => postInAnswer(answer, id),
      (error) => {
        const outcome = error instanceof Interruption ? error.outcome : NOT_GRAPHQL;
        if (failed(outcome)) return outcome;
        return this.#longAnswers.run(() =>
          this.worker.run<typeof postInBytes>('medium/graphql-answer#postInBytes', { body: outcome, id }),
        );
      },
    );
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
  if (answer.body.length > LONG_ANSWER_BYTES) throw new Interruption(answer.body);

  // These are all that graphql-request reads. A real Response would pass the body through a web stream first.
  const response: Pick<Response, 'ok' | 'status' | 'headers' | 'text'> = {
    ok: true,
    status: answer.status,
    headers: JSON_HEADERS,
    text: async () => fromUtf8(answer.body),
  };
  return response as Response;
}
