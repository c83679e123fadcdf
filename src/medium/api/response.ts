import * as v from 'valibot';
import type { Post } from '../../article/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { listOf, record, text } from '../../util/lenient.ts';
import { toPost } from './to-post.ts';

const Errors = listOf(v.object({ message: text, extensions: record({ code: text }) }));
const VALIDATION_ERROR = /Cannot query field|Unknown (?:argument|type)|GRAPHQL_VALIDATION_FAILED/;

export const NOT_GRAPHQL: Failure = { failure: 'broken', detail: 'not GraphQL' };

export function parsePostResponse(
  response: { data?: Record<string, unknown> | null; errors?: unknown },
  id: string,
): Post | Failure {
  const post = toPost(response.data?.postResult !== undefined ? response.data.postResult : response.data?.post, id);
  const errors = v.parse(Errors, [response.errors].flat());
  // Beside errors, a null post is no proof that the post is gone. A post with its text is still good.
  if (errors.length === 0 || (!isFailure(post) && post.paragraphs.length > 0)) return post;
  const isRejected = errors.some(({ message, extensions }) => VALIDATION_ERROR.test(`${message} ${extensions?.code}`));
  return { failure: isRejected ? 'query-rejected' : 'query-failed' };
}

export function parsePostBytes({ body, id }: { body: Uint8Array; id: string }): Post | Failure {
  const json = v.safeParse(v.pipe(v.string(), v.parseJson(), v.looseObject({})), new TextDecoder().decode(body));
  return json.success ? parsePostResponse(json.output, id) : NOT_GRAPHQL;
}
