// Which copy of a post is better, whatever their ages.
import { isBlank } from '../article/blocks.ts';
import type { Post } from '../article/post.ts';
import { EMPTY_RANK, TOP_RANK } from '../upstream/resource.ts';
import { MINUTE } from '../util/units.ts';

const RANKS = { empty: EMPTY_RANK, feedExcerpt: 1, wholeFromFeed: 2, fromApi: TOP_RANK };

export function rankOfPost(post: Post): number {
  if (isEmpty(post)) return RANKS.empty;
  if (post.source === 'api') return RANKS.fromApi;
  return post.extent === 'whole' ? RANKS.wholeFromFeed : RANKS.feedExcerpt;
}

/** Whether errors have cost `post` paragraphs that `other` has. An author's own cut comes with a later revision. */
export function hasLostParagraphs(post: Post, other: Post): boolean {
  if (!post.hasErrors) return false;
  const isRevised = (post.revisedAt ?? 0) > (other.revisedAt ?? Infinity);
  const isNewlyMemberOnly = post.extent === 'opening' && other.extent !== 'opening';
  return !isRevised && !isNewlyMemberOnly && countParagraphs(post) < countParagraphs(other);
}

function countParagraphs({ paragraphs }: Post): number {
  return paragraphs.filter((paragraph) => !isBlank(paragraph)).length;
}

export function maxTtlOfPost(post: Post): number {
  // A feed's copy is never fresh, so that the API's replaces it as soon as the API responds again.
  if (post.source === 'feed') return 0;
  if (isEmpty(post)) return MINUTE;
  // A partial post gets a short TTL instead of a lower rank, with which a lasting fault would hide every edit.
  return post.isPartial ? 10 * MINUTE : Infinity;
}

export function isEmpty({ paragraphs }: Post): boolean {
  return paragraphs.every(isBlank);
}

export function isWhole(post: Post): boolean {
  return post.extent === 'whole' && !isEmpty(post);
}
