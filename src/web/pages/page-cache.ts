import type { PageVariant } from '../../../views/article/page.tsx';
import type { SiteInfo } from '../../../views/layout.tsx';
import { noticesFor } from '../../article/notices.ts';
import { Dependencies } from '../../cache/dependencies.ts';
import type { MemoryNamespace } from '../../cache/memory.ts';
import type { PostCopy } from '../../posts/article-loader.ts';
import { exampleInput } from '../../posts/example.ts';
import type { Services } from '../../services.ts';
import { STALE_REUSE_MS } from '../../upstream/cached-resource.ts';
import type { Client } from '../../upstream/rate-limiter.ts';
import { type PostRef, postKey, postPath } from '../../url/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { SingleFlight } from '../../util/single-flight.ts';
import { MINUTE, SECOND } from '../../util/units.ts';
import type { Context } from '../context.ts';
import { HTML, NO_TRANSFORM, NOINDEX } from '../responses/headers.ts';
import { ALLOW_EMBED_FRAMES } from '../responses/security-headers.ts';
import { StaticResponse } from '../responses/static-response.ts';
import type { PageJob } from './render.tsx';
import { renderOnBestThread } from './renderer.ts';

/** Short, so that caches which we cannot purge do not hold up an edit or a deletion. */
const MAX_BROWSER_CACHE_MS = 10 * MINUTE;

interface Rendered {
  response: StaticResponse;
  /** The gists and embeds in it. */
  embeds: Dependencies;
}

export interface Page extends Rendered {
  key: string;
  /** Identifies the copy of the post that it shows, and the notices above it. */
  version: string;
  /** The cache entries that made that copy the one to serve. */
  post: Dependencies;
}

/** Rendered pages. Each is reused for as long as the cache entries that it was made from are unchanged. */
export class PageCache {
  readonly #pages: MemoryNamespace<Page>;
  readonly #rendering = new SingleFlight<Rendered | Failure>();

  constructor(
    private readonly services: Pick<Services, 'articles' | 'worker' | 'lightWorker' | 'memory' | 'monitor'>,
    private readonly site: SiteInfo,
  ) {
    this.#pages = services.memory.namespace('page');
  }

  /** Serves almost every request, without waiting for anything. */
  cached(ref: PostRef, variant: PageVariant): Page | undefined {
    const page = this.#current(pageKey(postKey(ref), variant));
    this.services.monitor.metrics?.countLookup('page', page ? 'hit' : 'miss');
    return page;
  }

  async load(ref: PostRef, variant: PageVariant, client: Client): Promise<Page | Failure> {
    const post = new Dependencies();
    const copy = await this.services.articles.loadPost(ref, { client, dependencies: post });
    if (isFailure(copy)) return copy;

    // A page holds only the id and the key: the rest of the URL is one reader's, and the page is shared. The key is
    // left out if the post is whole without it, so that made-up keys cause no rendering.
    const { id } = ref;
    const friendKey = copy.isPublicInFull ? undefined : ref.friendKey;
    const key = pageKey(postKey({ id, friendKey }), variant);
    const version = versionOf(copy);
    const previous = this.#pages.get(key);
    const isReusable = copy.entryId !== undefined && previous?.version === version && previous.embeds.areCurrent;
    const rendered = isReusable
      ? previous
      : await this.#rendering.join(`${key} ${version}`, async () => {
          const embeds = new Dependencies();
          const input = await this.services.articles.loadEmbeds(copy, embeds);
          return this.#render({ input, path: postPath({ id, slug: id, friendKey }), friendKey, variant }, embeds);
        });
    return isFailure(rendered) ? rendered : this.#store({ ...rendered, key, version, post });
  }

  async example(variant: PageVariant): Promise<Page | Failure> {
    const key = pageKey('example', variant);
    const rendered =
      this.#current(key) ??
      (await this.#rendering.join(key, () =>
        this.#render({ input: exampleInput(), path: '/example', variant }, new Dependencies()),
      ));
    return isFailure(rendered) ? rendered : this.#store({ ...rendered, key, version: '', post: new Dependencies() });
  }

  send(c: Context, page: Page, isPrivate: boolean): Response {
    const validForMs = Math.min(page.post.expiresAt, page.embeds.expiresAt) - Date.now();
    const maxAge = Math.max(0, Math.round(Math.min(validForMs, MAX_BROWSER_CACHE_MS) / SECOND));
    const sizeBefore = page.response.bytes;
    const cacheControl = `${isPrivate ? 'private' : 'public'}, max-age=${maxAge}, ${NO_TRANSFORM}`;
    const response = page.response.send(c, { 'cache-control': cacheControl });
    // The first request for another encoding makes the page larger.
    if (page.response.bytes > sizeBefore) this.#store({ ...page });
    return response;
  }

  #current(key: string): Page | undefined {
    const page = this.#pages.get(key);
    return page?.post.areCurrent && page.embeds.areCurrent ? page : undefined;
  }

  #store(page: Page): Page {
    this.#pages.set(page.key, page, page.response.bytes);
    return page;
  }

  async #render(job: Omit<PageJob, 'site'>, embeds: Dependencies): Promise<Rendered | Failure> {
    const page = await renderOnBestThread({ ...job, site: this.site }, this.services);
    if (isFailure(page)) return page;
    if (page.isFallback) embeds.expireBy(Date.now() + STALE_REUSE_MS);
    const headers = { ...HTML, ...NOINDEX, ...(job.variant === 'with-frames' && ALLOW_EMBED_FRAMES) };
    return { response: new StaticResponse(page, headers), embeds };
  }
}

function pageKey(name: string, variant: PageVariant): string {
  return `${variant}/${name}`;
}

function versionOf({ entryId, post, staleAgeMs }: PostCopy): string {
  return [entryId, ...noticesFor(post, staleAgeMs)].join(' ');
}
