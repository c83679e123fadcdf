import type { ArticleInput } from '../article/context.ts';
import { gistsIn } from '../article/gist/results.ts';

import type { Dependencies } from '../cache/dependencies.ts';
import type { Gists } from '../github/gists.ts';
import type { Embeds } from '../medium/embeds.ts';
import type { ReadContext } from '../upstream/resource.ts';
import type { PostRef } from '../url/post.ts';
import { type Failure, isFailure } from '../util/failure.ts';

import type { Posts } from './posts.ts';
import { isWhole } from './rank.ts';

export interface PostCopy extends Pick<ArticleInput, 'post' | 'staleAgeMs'> {
  /** Identifies the cache entry within this process. Absent if the copy is not cached. */
  entryId?: string;
  /** Anyone gets the whole text, with or without a Friend Link. */
  isPublicInFull: boolean;
  /** Why Medium could not be asked for a newer or a fuller copy. */
  error?: Failure;
}

/** Loads everything that an article is made from: the post, the URLs of its embeds, and its gists. */
export class ArticleLoader {
  constructor(
    private readonly posts: Posts,
    private readonly embeds: Embeds,
    private readonly gists: Gists,
    private readonly embedsWaitMs: number,
  ) {}

  async load(ref: PostRef, context: ReadContext): Promise<ArticleInput | Failure> {
    const copy = await this.loadPost(ref, context);
    return isFailure(copy) ? copy : this.loadEmbeds(copy);
  }

  /** The first half of `load`, for a caller that may already have rendered this copy. */
  async loadPost(ref: PostRef, context: ReadContext): Promise<PostCopy | Failure> {
    const { value, requestedAt, revision, error, isUnlocked } = await this.posts.read(ref, context);
    if (isFailure(value)) return value;
    return {
      post: value,
      entryId: revision === undefined ? undefined : `${isUnlocked ? 'unlocked' : 'public'} ${revision}`,
      isPublicInFull: !isUnlocked && isWhole(value),
      error,
      staleAgeMs: error && Date.now() - requestedAt,
    };
  }

  async loadEmbeds(copy: PostCopy, dependencies?: Dependencies): Promise<ArticleInput> {
    const deadline = performance.now() + this.embedsWaitMs;
    // GitHub gets at least the last third, however slow Medium is to say which embeds are gists.
    const { post, isIncomplete } = await this.embeds.resolve(copy.post, (this.embedsWaitMs * 2) / 3, dependencies);
    const gists = await this.gists.load(gistsIn(post), deadline - performance.now(), dependencies);
    return { post, gists, staleAgeMs: copy.staleAgeMs, hasPendingEmbeds: isIncomplete };
  }
}
