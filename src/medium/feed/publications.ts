import type { Post } from '../../article/post.ts';
import { Cache, type CacheOptions } from '../../cache/cache.ts';
import { MEDIUM, publicationSlug } from '../../url/domains.ts';
import { percentDecode } from '../../url/parts.ts';
import { isOwner, type PostRef } from '../../url/post.ts';

/** Knows which feed on medium.com holds the posts of a custom domain or a subdomain. The host itself is never contacted. */
export class Publications {
  readonly #learnt: Cache<{ owner: string }>;

  constructor(options: CacheOptions) {
    this.#learnt = new Cache({ namespace: 'domain' }, options);
  }

  /** The feeds that may hold the posts of the URL's host, likeliest first. */
  async ownersOf({ owner, domain }: PostRef): Promise<string[]> {
    // `name.medium.com` reaches us as `@name`, or as `name`. The domain may be another front end's.
    const subdomain = owner && `${owner.replace(/^@/, '').toLowerCase()}.medium.com`;
    const owners: (string | undefined)[] = [];
    for (const host of [domain, subdomain]) {
      if (!host) continue;
      const learnt = await this.#learnt.get(host);
      this.#learnt.countLookup(learnt);
      owners.push(learnt?.value.owner, publicationSlug(host));
    }
    return owners.filter((each) => each !== undefined);
  }

  /** Records that the posts on this post's host are in `owner`'s feed: by default its publication's, or else its author's. */
  async learn(post: Post, owner = ownerOf(post)): Promise<void> {
    if (!isOwner(owner)) return;
    for (const name of new Set([post.domain, URL.parse(post.url ?? '')?.hostname])) {
      const host = name?.replace(/^www\./, '');
      if (!host || host === 'medium.com' || `@${host}` === `${owner}.medium.com`) continue;
      const known = this.#learnt.getFreshFromMemory(host);
      if (known?.value.owner !== owner) await this.#learnt.put(host, { value: { owner }, requestedAt: Date.now() });
    }
  }
}

function ownerOf({ publication, author }: Post): string {
  return percentDecode((publication ?? author)?.url?.replace(`${MEDIUM}/`, '') ?? '');
}
