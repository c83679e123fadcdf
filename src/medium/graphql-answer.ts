import * as v from 'valibot';
import type { Post } from '../article/post.ts';
import { type Failure, failed } from '../base/failure.ts';
import { listOf, record, text } from '../base/lenient.ts';
import { toPost } from './to-post.ts';

const Errors = listOf(v.object({ message: text, extensions: record({ code: text }) }));
const VALIDATION_ERROR = /Cannot query field|Unknown (?:argument|type)|GRAPHQL_VALIDATION_FAILED/;

export const NOT_GRAPHQL: Failure = { failure: 'broken', detail: 'not GraphQL' };

export function postInAnswer(
  answer: { data?: Record<string, unknown> | null; errors?: unknown },
  id: string,
): Post | Failure {
  const post = toPost(answer.data?.postResult !== undefined ? answer.data.postResult : answer.data?.post, id);
  const errors = v.parse(Errors, [answer.errors].flat());
  // Beside errors, a null post is no proof that the post is gone. A post with its text is still good.
  if (errors.length === 0 || (!failed(post) && post.paragraphs.length > 0)) return post;
  const isRejected = errors.some(({ message, extensions }) => VALIDATION_ERROR.test(`${message} ${extensions?.code}`));
  return { failure: isRejected ? 'query-rejected' : 'query-failed' };
}

export function postInBytes({ body, id }: { body: Uint8Array; id: string }): Post | Failure {
  const json = v.safeParse(v.pipe(v.string(), v.parseJson(), v.looseObject({})), new TextDecoder().decode(body));
  return json.success ? postInAnswer(json.output, id) : NOT_GRAPHQL;
}
