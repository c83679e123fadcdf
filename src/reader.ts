import type { PostAddress } from './address/post.ts';
import { toArticle } from './article/convert.ts';
import { gistsIn, isTemporaryGap } from './article/gist/store.ts';
import type { Article } from './article/nodes.ts';
import { type Failure, failed } from './base/failure.ts';
import type { Gists } from './github/gists.ts';
import type { Copy, Posts } from './medium/posts.ts';
import type { Entry } from './store/entry.ts';
import type { Client } from './upstream/allowance.ts';

export type { Copy };

export interface Reading {
  article: Article;
  /** A gist is absent for now, so the article is worth drawing again soon. */
  hasGap: boolean;
}

/** Address → article: where Medium, GitHub and conversion meet. */
export class Reader {
  constructor(
    private readonly posts: Posts,
    private readonly gists: Gists,
  ) {}

  async read(address: PostAddress, client: Client): Promise<Article | Failure> {
    const copy = await this.copyOf(address, client);
    return failed(copy) ? copy : (await this.convert(copy.value)).article;
  }

  /** The first half of `read`, for a caller that may already have drawn this copy. */
  copyOf(address: PostAddress, client: Client): Promise<Entry<Copy> | Failure> {
    return this.posts.get(address, client);
  }

  async convert({ post, fetchedAt, isKept }: Copy): Promise<Reading> {
    const gists = await this.gists.storeFor(gistsIn(post));
    return {
      article: toArticle(post, gists, isKept ? Date.now() - fetchedAt : undefined),
      hasGap: [...gists.values()].some(isTemporaryGap),
    };
  }
}
