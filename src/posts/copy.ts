import type { Post } from '../article/post.ts';

export interface PostCopy {
  post: Post;
  fetchedAt: number;
  /** The last attempt to revalidate it failed. */
  isKept?: boolean;
  /** When a newer copy was last looked for in its feed. */
  checkedAt?: number;
}
