import type { Post } from '../../article/post.ts';
import type { Cache } from '../../cache/cache.ts';
import { isFresh } from '../../cache/entry.ts';
import { MEDIUM, publicationSlug } from '../../url/domains.ts';
import { isOwner, type PostRef } from '../../url/post.ts';
import { DAY } from '../../util/units.ts';

const KEPT_FOR = 365 * DAY;

/** Which feed on medium.com holds the posts of a custom domain or a subdomain. The host itself is never asked. */
export class Publications {
  constructor(private readonly learnt: Cache<{ owner: string }>) {}

  /** The feeds that may hold the posts of the URL's host, likeliest first. */
  async ownersOf({ owner, domain }: PostRef): Promise<string[]> {
    // `name.medium.com` reaches us as `@name`.
    const host = domain ?? (owner?.startsWith('@') && `${owner.slice(1).toLowerCase()}.medium.com`);
    if (!host) return [];
    return [(await this.learnt.get(host))?.value.owner, publicationSlug(host)].filter((each) => each !== undefined);
  }

  /**
   * Records that the posts on this post's host are in `owner`'s feed: by default its publication's, or else its
   * author's.
   */
  learn(post: Post, owner = (post.publication ?? post.author)?.url?.replace(`${MEDIUM}/`, '')): void {
    if (!owner || !isOwner(owner)) return;
    for (const name of [post.domain, URL.parse(post.url ?? '')?.hostname]) {
      const host = name?.replace(/^www\./, '');
      if (!host || host === 'medium.com' || `@${host}` === `${owner}.medium.com`) continue;
      const known = this.learnt.inMemory(host);
      if (isFresh(known) && known?.value.owner === owner) continue;
      this.learnt.set(host, { owner }, { keepUntil: Date.now() + KEPT_FOR });
    }
  }
}
