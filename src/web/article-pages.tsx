import type { IncomingHttpHeaders } from 'node:http';
import { ArticlePage } from '../../views/article/page.tsx';
import type { SiteInfo } from '../../views/layout.tsx';
import { render } from '../../views/render.ts';
import { withField } from '../address/original.ts';
import { type PostAddress, postKey, postPath } from '../address/post.ts';
import type { Article } from '../article/nodes.ts';
import { type Failure, failed } from '../base/failure.ts';
import { Flights } from '../base/flights.ts';
import { MINUTE, SECOND } from '../base/units.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { Copy, Reader } from '../reader.ts';
import { type Entry, isFresh } from '../store/entry.ts';
import type { Memory, Section } from '../store/memory.ts';
import type { Client } from '../upstream/allowance.ts';
import { HTML, UNLISTED, WITH_FRAMES } from './headers.ts';
import { Page } from './page.ts';

/** Here and then again in the browser, which makes a minute in all. */
const GAP_LIFETIME = 30 * SECOND;
/** Short, so that an edit or a deletion is not held up by caches that we cannot reach. */
const BROWSER_LIFETIME = 10 * MINUTE;

export interface Wanted {
  address: PostAddress;
  showsFrames: boolean;
}

interface Drawn {
  page: Page;
  freshUntil: number;
  /** When its copy was stored. Absent where the page has a gap, and so is to be drawn again from the same copy. */
  edition?: number;
}

/** Articles as finished pages, each drawn once for all its readers. */
export class ArticlePages {
  readonly #section: Section<Drawn>;
  readonly #flights = new Flights<Drawn>();

  constructor(
    private readonly reader: Reader,
    private readonly site: SiteInfo,
    private readonly monitor: Monitor,
    memory: Memory,
  ) {
    this.#section = memory.section('page');
  }

  /** The path of almost every read: it waits for nothing. */
  fromMemory(wanted: Wanted, request: IncomingHttpHeaders): Response | undefined {
    const key = keyOf(wanted);
    const drawn = this.#section.get(key);
    const isHit = drawn && isFresh(drawn);
    this.monitor.metrics?.countLookup('page', isHit ? 'hit' : 'miss');
    return isHit ? this.#respond(key, drawn, request) : undefined;
  }

  async fromReader(wanted: Wanted, request: IncomingHttpHeaders, client: Client): Promise<Response | Failure> {
    const copy = await this.reader.copyOf(wanted.address, client);
    if (failed(copy)) return copy;
    const key = keyOf(wanted);
    const known = this.#section.get(key);
    const drawn =
      known?.edition === copy.storedAt ? known : await this.#flights.join(key, () => this.#draw(wanted, copy));
    return this.#respond(key, drawn, request);
  }

  /** Draws an article that is not cached here. */
  page(article: Article, path: string, showsFrames: boolean, caching: string): Page {
    const html = render(
      <ArticlePage
        article={article}
        site={this.site}
        pathWith={(field) => withField(path, field)}
        showsFrames={showsFrames}
      />,
    );
    return new Page(html, { 'cache-control': caching, ...HTML, ...UNLISTED, ...(showsFrames && WITH_FRAMES) });
  }

  async #draw(wanted: Wanted, copy: Entry<Copy>): Promise<Drawn> {
    const { id, friendKey } = wanted.address;
    const { article, hasGap } = await this.reader.convert(copy.value);
    const freshUntil = hasGap ? Math.min(copy.freshUntil, Date.now() + GAP_LIFETIME) : copy.freshUntil;
    const maxAge = Math.max(0, Math.round(Math.min(freshUntil - Date.now(), BROWSER_LIFETIME) / SECOND));
    const caching = `${friendKey ? 'private' : 'public'}, max-age=${maxAge}`;
    // Only the id and the key go into the page: the rest of the address is one reader's, and the page is everyone's.
    const path = postPath({ id, slug: id, friendKey });
    if (article.url && friendKey) article.url = withField(article.url, `sk=${friendKey}`);
    const page = this.page(article, path, wanted.showsFrames, caching);

    const drawn = { page, freshUntil, edition: hasGap ? undefined : copy.storedAt };
    this.#section.set(keyOf(wanted), drawn, page.bytes);
    return drawn;
  }

  #respond(key: string, drawn: Drawn, request: IncomingHttpHeaders): Response {
    const { page } = drawn;
    const counted = page.bytes;
    const response = page.respond(request);
    if (page.bytes > counted) this.#section.set(key, { ...drawn }, page.bytes);
    return response;
  }
}

function keyOf({ address, showsFrames }: Wanted): string {
  return showsFrames ? `${postKey(address)}/frames` : postKey(address);
}
