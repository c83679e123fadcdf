import type { ArticleInput } from '../article/context.ts';
import { gistsIn, isTemporarilyIncomplete } from '../article/gist/results.ts';
import type { Entry } from '../cache/entry.ts';
import type { Gists } from '../github/gists.ts';
import type { Embeds } from '../medium/embeds.ts';
import type { Client } from '../upstream/rate-limiter.ts';
import { normalizedId, type PostRef } from '../url/post.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { SECOND } from '../util/units.ts';
import type { PostCopy } from './copy.ts';
import type { Posts } from './posts.ts';

const EMBEDS_WAIT = 3 * SECOND;

export interface LoadedArticle extends ArticleInput {
  /** A gist is absent for now, so the article is worth drawing again soon. */
  isIncomplete: boolean;
}

/** Address → manuscript: where Medium and GitHub meet. */
export class ArticleLoader {
  constructor(
    private readonly posts: Posts,
    private readonly embeds: Embeds,
    private readonly gists: Gists,
    /** BLOCKED_POSTS. */
    private readonly blocked: ReadonlySet<string>,
  ) {}

  async read(ref: PostRef, client: Client): Promise<LoadedArticle | Failure> {
    const copy = await this.loadCopy(ref, client);
    return isFailure(copy) ? copy : this.loadEmbeds(copy.value);
  }

  /** The first half of `read`, for a caller that may already have drawn this copy. */
  async loadCopy(ref: PostRef, client: Client): Promise<Entry<PostCopy> | Failure> {
    return this.blocked.has(normalizedId(ref)) ? { failure: 'blocked' } : this.posts.get(ref, client);
  }

  async loadEmbeds(copy: PostCopy): Promise<LoadedArticle> {
    const deadline = performance.now() + EMBEDS_WAIT;
    // The last third is GitHub's, however slow Medium is to say which gists there are.
    const { post, isIncomplete } = await this.embeds.resolve(copy.post, (EMBEDS_WAIT * 2) / 3);
    const gists = await this.gists.load(gistsIn(post), deadline - performance.now());
    return {
      post,
      gists,
      staleAgeMs: copy.isKept ? Date.now() - copy.fetchedAt : undefined,
      isIncomplete: isIncomplete || [...gists.values()].some(isTemporarilyIncomplete),
    };
  }
}
