import type { SiteInfo } from '../../../views/layout.tsx';
import type { ArticleInput } from '../../article/context.ts';
import { isTemporarilyIncomplete } from '../../article/gist/results.ts';
import type { MemoryNamespace } from '../../cache/memory.ts';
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
    if (isFailure(copy)) return copy;

    // A post that is whole without the key gets its public page, so that made-up keys cause no rendering.
    const { id } = ref;
    const friendKey = isWhole(copy.value) && !copy.isUnlocked ? undefined : ref.friendKey;
    const key = pageKey(postKey({ id, friendKey }), showsFrames);
    // The page is shared, so it holds nothing else of this reader's URL.
    const job = { path: postPath({ id, slug: id, friendKey }), friendKey, showsFrames };
    const render = async (): Promise<Page | Failure> =>
      this.#render(key, { ...job, input: await articles.loadEmbeds(copy) }, copy.validUntil);
    // Concurrent readers share the rendering only if they got the same copy in the same way.
    return this.#find(key) ?? this.#rendering.join(`${key} ${copy.requestedAt} ${copy.error?.failure}`, render);
  }

  async example(showsFrames: boolean): Promise<Page | Failure> {
    const key = pageKey('example', showsFrames);
    const render = (): Promise<Page | Failure> =>
      this.#render(key, { input: exampleInput(), path: '/example', showsFrames }, Infinity);
    return this.#find(key) ?? this.#rendering.join(key, render);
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
