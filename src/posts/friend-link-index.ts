import { Cache, type CacheOptions } from '../cache/cache.ts';
import { hashedKey } from '../cache/encryption.ts';
import { type PostRef, postKey } from '../url/post.ts';

/** An author makes one Friend Link for a post, and seldom a new one. */
const MAX_LINKS_PER_POST = 20;

/** Records which posts have copies under Friend Links. It holds their stored names, from which no link can be derived. */
export class FriendLinkIndex {
  readonly #cache: Cache<{ names: string[] }>;

  constructor(private readonly options: CacheOptions) {
    this.#cache = new Cache({ namespace: 'friend-links' }, options);
  }

  async has(id: string): Promise<boolean> {
    return (await this.#cache.get(id)) !== undefined;
  }

  /** `copyRequestedAt` keeps the record from expiring before the copy does. */
  async add(ref: PostRef, copyRequestedAt: number): Promise<void> {
    const name = hashedKey(postKey(ref));
    const known = await this.#cache.get(ref.id);
    if (known?.value.names.includes(name) && known.requestedAt >= copyRequestedAt) return;
    const names = [...new Set([name, ...(known?.value.names ?? [])])].slice(0, MAX_LINKS_PER_POST);
    await this.#cache.put(ref.id, { value: { names }, requestedAt: Date.now() });
  }

  /** Deletes a post's Friend Link copies from the backends. */
  async deleteCopies(id: string): Promise<void> {
    const known = await this.#cache.get(id);
    if (!known) return;
    for (const backend of this.options.backends) {
      for (const name of known.value.names) backend.delete('post', name);
    }
    this.#cache.delete(id);
  }
}
