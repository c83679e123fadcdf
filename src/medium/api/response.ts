import * as v from 'valibot';
import type { Post } from '../../article/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { listOf, record, text } from '../../util/lenient.ts';
import { toPost, UNKNOWN_RESULT } from './to-post.ts';

const Errors = listOf(v.object({ message: text, extensions: record({ code: text }) }));
const VALIDATION_ERROR = /Cannot query field|Unknown (?:argument|type)|GRAPHQL_VALIDATION_FAILED/;

export const NOT_GRAPHQL: Failure = { failure: 'broken', detail: 'not GraphQL' };
const SCHEMA_MISMATCH: Failure = { failure: 'query-rejected', detail: 'unknown field' };

export function parsePostResponse(
  { data, errors: rawErrors }: { data?: Record<string, unknown> | null; errors?: unknown },
  id: string,
): Post | Failure {
  // A null `post` means that there is none. A null `postResult` has no known meaning.
  const post = data?.postResult === null ? UNKNOWN_RESULT : toPost(data?.postResult ?? data?.post, id);
  const errors = v.parse(Errors, [rawErrors].flat());
  // Beside errors, a null post is no proof that the post is gone. A post with its text is still good.
  if (errors.length === 0 || (!isFailure(post) && post.paragraphs.length > 0)) return post;
  const isRejected = errors.some(({ message, extensions }) => VALIDATION_ERROR.test(`${message} ${extensions?.code}`));
  return isRejected ? SCHEMA_MISMATCH : { failure: 'query-failed' };
}

export function parsePostBytes({ body, id }: { body: Uint8Array; id: string }): Post | Failure {
  const json = v.safeParse(v.pipe(v.string(), v.parseJson(), v.looseObject({})), new TextDecoder().decode(body));
  return json.success ? parsePostResponse(json.output, id) : NOT_GRAPHQL;
}

/** For status 400. Unless the body blames the query, the fault may be in this request's variables. */
export function parseRejection(body: Buffer): Failure {
  if (VALIDATION_ERROR.test(body.toString())) return SCHEMA_MISMATCH;
  return { failure: 'query-rejected', isAmbiguous: true, detail: 'HTTP 400' };
}
