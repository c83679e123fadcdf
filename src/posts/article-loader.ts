import type { ArticleInput } from '../article/context.ts';
import { gistsIn } from '../article/gist/results.ts';
import type { Post } from '../article/post.ts';
import type { Gists } from '../github/gists.ts';
import type { EmbedResolver } from '../medium/embeds.ts';
import type { Requester } from '../upstream/rate-limiter.ts';
import type { PostRef } from '../url/post.ts';
import { type Failure, isClearAbsence, isFailure } from '../util/failure.ts';
import type { PostResult, Posts } from './posts.ts';

export type PostCopy = PostResult & { value: Post };

/** Loads everything that an article is made from: the post, the URLs of its embeds, and its gists. */
export class ArticleLoader {
  constructor(
    private readonly posts: Posts,
    private readonly embeds: EmbedResolver,
    private readonly gists: Gists,
    private readonly embedsWaitMs: number,
  ) {}

  async load(ref: PostRef, requester: Requester): Promise<ArticleInput | Failure> {
    const copy = await this.loadPost(ref, requester);
    return isFailure(copy) ? copy : this.loadEmbedsAndGists(copy);
  }

  /** The first half of `load`, for a caller that may already have rendered this copy. */
  async loadPost(ref: PostRef, requester: Requester): Promise<PostCopy | Failure> {
    const result = await this.posts.read(ref, requester);
    return isFailure(result.value) ? result.value : { ...result, value: result.value };
  }

  async loadEmbedsAndGists({ value, requestedAt, error, keyFailure }: PostCopy): Promise<ArticleInput> {
    const deadline = performance.now() + this.embedsWaitMs;
    // GitHub gets at least the last third, however slow Medium is to say which embeds are gists.
    const { post, isIncomplete } = await this.embeds.resolve(value, (this.embedsWaitMs * 2) / 3);
    const gists = await this.gists.load(gistsIn(post), deadline - performance.now());
    return {
      post,
      gists,
      staleAgeMs: error && Date.now() - requestedAt,
      hasPendingEmbeds: isIncomplete,
      friendKeyProblem: keyFailure && (isClearAbsence(keyFailure) ? 'not-accepted' : 'not-checked'),
    };
  }
}
