import type { SiteInfo } from '../../../views/layout.tsx';
import type { ArticleInput } from '../../article/context.ts';
import { isTemporarilyIncomplete } from '../../article/gist/results.ts';
import type { MemoryNamespace } from '../../cache/memory.ts';
import type { PostCopy } from '../../posts/article-loader.ts';
import { exampleInput } from '../../posts/example.ts';
import { isWhole } from '../../posts/rank.ts';
import type { Runtime } from '../../runtime.ts';
import type { Requester } from '../../upstream/rate-limiter.ts';
import { type PostRef, postKey, postPath } from '../../url/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { SingleFlight } from '../../util/single-flight.ts';
import { SECOND } from '../../util/units.ts';
import { PrecompressedBody } from '../responses/precompressed.ts';
import type { PageJob } from './render.tsx';
import { renderOnBestThread } from './renderer.ts';

const MAX_REUSE_MS = 30 * SECOND;
/** For a page that lacks a gist, an embed or its highlighting, which the next attempt may get. */
const INCOMPLETE_PAGE_MS = 5 * SECOND;

export interface Page {
  body: PrecompressedBody;
  /** Until when any cache, a browser's too, may reuse the page. */
  validUntil: number;
}

/** Renders pages, and micro-caches them: each is reused for 30 seconds at most, and nothing invalidates it. */
export class PageCache {
  readonly #pages: MemoryNamespace<Page & { renderedAt: number }>;
  readonly #rendering = new SingleFlight<Page | Failure>();

  constructor(
    private readonly runtime: Pick<Runtime, 'articles' | 'worker' | 'lightWorker' | 'caches' | 'monitor'>,
    private readonly site: SiteInfo,
  ) {
    this.#pages = runtime.caches.memory.namespace('page');
  }

  async post(ref: PostRef, showsFrames: boolean, requester: Requester): Promise<Page | Failure> {
    const { articles, monitor } = this.runtime;
    const cached = this.#find(pageKey(postKey(ref), showsFrames));
    monitor.metrics?.lookups.inc({ cache: 'page', result: cached ? 'hit' : 'miss' });
    if (cached) return cached;

    const copy = await articles.loadPost(ref, requester);
    return isFailure(copy) ? copy : this.#pageOfCopy(copy, ref, showsFrames);
  }

  async example(showsFrames: boolean): Promise<Page | Failure> {
    const key = pageKey('example', showsFrames);
    const cached = this.#find(key);
    if (cached) return cached;
    return this.#rendering.join(key, () =>
      this.#render(key, { input: exampleInput(), path: '/example', showsFrames }, Infinity),
    );
  }

  async #pageOfCopy(copy: PostCopy, ref: PostRef, showsFrames: boolean): Promise<Page | Failure> {
    // A post that is whole without the key gets its public page, so that made-up keys cause no rendering.
    const needsKey = copy.isUnlocked || !isWhole(copy.value);
    const friendKey = needsKey ? ref.friendKey : undefined;
    const key = pageKey(postKey({ id: ref.id, friendKey }), showsFrames);
    const cached = this.#find(key);
    if (cached) return cached;

    // The page is shared, so it holds nothing else of this reader's URL.
    const path = postPath({ id: ref.id, slug: ref.id, owner: copy.value.feedOwner, friendKey });
    // Concurrent readers share the rendering only if they got the same copy in the same way.
    const renderingKey = [key, copy.requestedAt, copy.error?.failure, copy.keyFailure?.failure].join(' ');
    return this.#rendering.join(renderingKey, async () => {
      const input = await this.runtime.articles.loadEmbedsAndGists(copy);
      return this.#render(key, { input, path, friendKey, showsFrames }, copy.validUntil);
    });
  }

  #find(key: string): Page | undefined {
    const page = this.#pages.get(key);
    // The absolute value allows for a clock that was set back.
    const isRecent = page && Math.abs(Date.now() - page.renderedAt) < MAX_REUSE_MS;
    return isRecent && Date.now() < page.validUntil ? page : undefined;
  }

  async #render(key: string, job: Omit<PageJob, 'site'>, copyValidUntil: number): Promise<Page | Failure> {
    const rendered = await renderOnBestThread({ ...job, site: this.site }, this.runtime);
    if (isFailure(rendered)) return rendered;

    const isIncomplete = rendered.lacksHighlighting || lacksGistOrEmbed(job.input);
    const validUntil = isIncomplete ? Math.min(copyValidUntil, Date.now() + INCOMPLETE_PAGE_MS) : copyValidUntil;
    const page = { body: new PrecompressedBody(rendered), validUntil, renderedAt: Date.now() };
    if (validUntil > Date.now()) this.#pages.set(key, page, page.body.bytes);
    return page;
  }
}

function pageKey(name: string, showsFrames: boolean): string {
  return `${showsFrames ? 'with-frames' : 'default'}/${name}`;
}

function lacksGistOrEmbed({ gists, hasPendingEmbeds = false }: ArticleInput): boolean {
  return hasPendingEmbeds || [...(gists?.values() ?? [])].some(isTemporarilyIncomplete);
}
