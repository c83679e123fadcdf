import * as v from 'valibot';
import type { Post } from '../../article/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { listOf, record, text } from '../../util/lenient.ts';
import { toPost, UNKNOWN_RESULT } from './to-post.ts';

const Errors = listOf(v.object({ message: text, extensions: record({ code: text }) }));
const VALIDATION_ERROR = /Cannot query field|Unknown (?:argument|type)|GRAPHQL_VALIDATION_FAILED/;

export function parsePostResponse(
  { data, errors: rawErrors }: { data?: Record<string, unknown> | null; errors?: unknown },
  id: string,
): Post | Failure {
  // A null `post` means that there is none. A null `postResult` has no known meaning.
  const post = data?.postResult === null ? UNKNOWN_RESULT : toPost(data?.postResult ?? data?.post, id);
  const errors = v.parse(Errors, [rawErrors].flat());
  if (errors.length === 0) return post;
  // Beside errors, a null post is no proof that the post is gone. A post with its text is still good.
  if (!isFailure(post) && post.paragraphs.length > 0) return { ...post, isPartial: true, hasErrors: true };
  const isRejected = errors.some(({ message, extensions }) => VALIDATION_ERROR.test(`${message} ${extensions?.code}`));
  return isRejected ? { failure: 'query-rejected', detail: 'unknown field' } : { failure: 'query-failed' };
}
