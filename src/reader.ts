import { type PostAddress, significantId } from './address/post.ts';
import type { Manuscript } from './article/conversion.ts';
import { gistsIn, isTemporaryGap } from './article/gist/store.ts';
import { type Failure, failed } from './base/failure.ts';
import { SECOND } from './base/units.ts';
import type { Gists } from './github/gists.ts';
import type { Embeds } from './medium/embeds.ts';
import type { Copy, Posts } from './medium/posts.ts';
import type { Entry } from './store/entry.ts';
import type { Client } from './upstream/allowance.ts';

export type { Copy };

const EMBEDS_WAIT = 3 * SECOND;

export interface Reading extends Manuscript {
  /** A gist is absent for now, so the article is worth drawing again soon. */
  hasGap: boolean;
}

/** Address → manuscript: where Medium and GitHub meet. */
export class Reader {
  constructor(
    private readonly posts: Posts,
    private readonly embeds: Embeds,
    private readonly gists: Gists,
    /** BLOCKED_POSTS. */
    private readonly blocked: ReadonlySet<string>,
  ) {}

  async read(address: PostAddress, client: Client): Promise<Reading | Failure> {
    const copy = await this.copyOf(address, client);
    return failed(copy) ? copy : this.complete(copy.value);
  }

  /** The first half of `read`, for a caller that may already have drawn this copy. */
  async copyOf(address: PostAddress, client: Client): Promise<Entry<Copy> | Failure> {
    return this.blocked.has(significantId(address)) ? { failure: 'blocked' } : this.posts.get(address, client);
  }

  async complete(copy: Copy): Promise<Reading> {
    const deadline = performance.now() + EMBEDS_WAIT;
    // The last third is GitHub's, however slow Medium is to say which gists there are.
    const { post, hasGap } = await this.embeds.named(copy.post, (EMBEDS_WAIT * 2) / 3);
    const gists = await this.gists.storeFor(gistsIn(post), deadline - performance.now());
    return {
      post,
      gists,
      keptForMs: copy.isKept ? Date.now() - copy.fetchedAt : undefined,
      hasGap: hasGap || [...gists.values()].some(isTemporaryGap),
    };
  }
}
