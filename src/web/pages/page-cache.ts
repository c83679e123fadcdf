import type { SiteInfo } from '../../../views/layout.tsx';
import { NO_PARSERS } from '../../article/context.ts';
import { hasMuchCode, isLong, needsParsers } from '../../article/cost.ts';
import { isFresh } from '../../cache/entry.ts';
import type { Namespace } from '../../cache/memory.ts';
import type { LoadedArticle } from '../../posts/article-loader.ts';
import { exampleInput } from '../../posts/example.ts';
import type { Services } from '../../services.ts';
import type { Client } from '../../upstream/rate-limiter.ts';
import { type PostRef, postKey, postPath } from '../../url/post.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { SingleFlight } from '../../util/single-flight.ts';
import { MINUTE, SECOND } from '../../util/units.ts';
import type { Context } from '../context.ts';
import { HTML, NOINDEX } from '../responses/headers.ts';
import { StaticResponse } from '../responses/static-response.ts';
import { type PageJob, renderPage, type renderPageWithParsers } from './render.tsx';

/** Here and then again in the browser, which makes a minute in all. */
const GAP_LIFETIME = 30 * SECOND;
/** Short, so that an edit or a deletion is not held up by caches that we cannot reach. */
const BROWSER_LIFETIME = 10 * MINUTE;

export interface Page {
  key: string;
  page: StaticResponse;
  freshUntil: number;
  /** When its copy was stored. Absent where the page has a gap, and so is to be drawn again from the same copy. */
  edition?: number;
}

type Place = Pick<PageJob, 'path' | 'friendKey' | 'showsFrames'>;

/** Articles as finished pages, each drawn once for all its readers. */
export class PageCache {
  readonly #section: Namespace<Page>;
  readonly #singleFlight = new SingleFlight<Page | Failure>();

  constructor(
    private readonly services: Pick<Services, 'articles' | 'worker' | 'lightWorker' | 'memory' | 'monitor'>,
    private readonly site: SiteInfo,
  ) {
    this.#section = services.memory.section('page');
  }

  /** The path of almost every read: it waits for nothing. */
  cached(ref: PostRef, showsFrames: boolean): Page | undefined {
    const page = this.#section.get(keyOf(postKey(ref), showsFrames));
    this.services.monitor.metrics?.countLookup('page', isFresh(page) ? 'hit' : 'miss');
    return isFresh(page) ? page : undefined;
  }

  send(c: Context, page: Page): Response {
    const { bytes } = page.page;
    const response = page.page.send(c);
    if (page.page.bytes > bytes) this.#section.set(page.key, { ...page }, page.page.bytes);
    return response;
  }

  async load(ref: PostRef, showsFrames: boolean, client: Client): Promise<Page | Failure> {
    const { articles } = this.services;
    const copy = await articles.loadCopy(ref, client);
    if (isFailure(copy)) return copy;
    // Only the id and the key go into the page: the rest of the address is one reader's, and the page is everyone's.
    const { id, friendKey } = ref;
    const place = { path: postPath({ id, slug: id, friendKey }), friendKey, showsFrames };
    return this.#pageOf(postKey(ref), place, copy, () => articles.loadEmbeds(copy.value));
  }

  example(showsFrames: boolean): Promise<Page | Failure> {
    const read = async (): Promise<LoadedArticle> => ({ ...exampleInput(), isIncomplete: false });
    return this.#pageOf('example', { path: '/example', showsFrames }, { storedAt: 0, freshUntil: Infinity }, read);
  }

  async #pageOf(
    name: string,
    place: Place,
    copy: { storedAt: number; freshUntil: number },
    read: () => Promise<LoadedArticle>,
  ): Promise<Page | Failure> {
    const key = keyOf(name, place.showsFrames);
    const known = this.#section.get(key);
    if (known?.edition === copy.storedAt) return known;

    const drawn = await this.#singleFlight.join(key, async () => {
      const input = await read();
      const { body, isPlain } = await this.#draw({ input, site: this.site, ...place });
      if (isFailure(body)) return body;
      const isIncomplete = input.isIncomplete || isPlain;
      const freshUntil = isIncomplete ? Math.min(copy.freshUntil, Date.now() + GAP_LIFETIME) : copy.freshUntil;
      const maxAge = Math.max(0, Math.round(Math.min(freshUntil - Date.now(), BROWSER_LIFETIME) / SECOND));
      const caching = { 'cache-control': `${place.friendKey ? 'private' : 'public'}, max-age=${maxAge}` };
      const page = new StaticResponse({ brotli: body }, { ...caching, ...HTML, ...NOINDEX });
      const made = { key, page, freshUntil, edition: isIncomplete ? undefined : copy.storedAt };
      this.#section.set(key, made, page.bytes);
      return made;
    });
    return drawn;
  }

  /** A usual post is drawn here and now. So is one that no worker could take, with its code left plain. */
  async #draw(order: PageJob): Promise<{ body: Uint8Array | Failure; isPlain?: boolean }> {
    const isLongPost = isLong(order.input);
    if (!isLongPost && !needsParsers(order.input)) return { body: renderPage(order, NO_PARSERS) };
    const worker = isLongPost || hasMuchCode(order.input) ? this.services.worker : this.services.lightWorker;
    const body = await worker.run<typeof renderPageWithParsers>('web/pages/render#renderPageWithParsers', order);
    const mayWait = isLongPost && isFailure(body) && body.failure === 'busy';
    return !isFailure(body) || mayWait ? { body } : { body: renderPage(order, NO_PARSERS), isPlain: true };
  }
}

function keyOf(name: string, showsFrames: boolean): string {
  return showsFrames ? `${name}/frames` : name;
}
