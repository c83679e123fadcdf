import type { SiteInfo } from '../../views/layout.tsx';
import { type PostAddress, postKey, postPath } from '../address/post.ts';
import { NO_PARSERS } from '../article/conversion.ts';
import { hasMuchCode, isLong, needsParsers } from '../article/weight.ts';
import { type Failure, failed } from '../base/failure.ts';
import { Flights } from '../base/flights.ts';
import { MINUTE, SECOND } from '../base/units.ts';
import { exampleManuscript } from '../medium/example.ts';
import type { Reading } from '../reader.ts';
import type { Services } from '../services.ts';
import { isFresh } from '../store/entry.ts';
import type { Section } from '../store/memory.ts';
import type { Client } from '../upstream/allowance.ts';
import { drawPage, type drawWithParsers, type PageOrder } from './article-html.tsx';
import { HTML, UNLISTED, WITH_FRAMES } from './headers.ts';
import { Page } from './page.ts';

/** Here and then again in the browser, which makes a minute in all. */
const GAP_LIFETIME = 30 * SECOND;
/** Short, so that an edit or a deletion is not held up by caches that we cannot reach. */
const BROWSER_LIFETIME = 10 * MINUTE;

interface Drawn {
  page: Page;
  freshUntil: number;
  /** When its copy was stored. Absent where the page has a gap, and so is to be drawn again from the same copy. */
  edition?: number;
}

type Place = Pick<PageOrder, 'path' | 'friendKey' | 'showsFrames'>;

/** Articles as finished pages, each drawn once for all its readers. */
export class ArticlePages {
  readonly #section: Section<Drawn>;
  readonly #flights = new Flights<Drawn | Failure>();

  constructor(
    private readonly services: Pick<Services, 'reader' | 'worker' | 'lightWorker' | 'memory' | 'monitor'>,
    private readonly site: SiteInfo,
  ) {
    this.#section = services.memory.section('page');
  }

  /** The path of almost every read: it waits for nothing. */
  inMemory(address: PostAddress, showsFrames: boolean): Page | undefined {
    const drawn = this.#section.get(keyOf(postKey(address), showsFrames));
    const page = isFresh(drawn) ? drawn?.page : undefined;
    this.services.monitor.metrics?.countLookup('page', page ? 'hit' : 'miss');
    return page;
  }

  async read(address: PostAddress, showsFrames: boolean, client: Client): Promise<Page | Failure> {
    const { reader } = this.services;
    const copy = await reader.copyOf(address, client);
    if (failed(copy)) return copy;
    // Only the id and the key go into the page: the rest of the address is one reader's, and the page is everyone's.
    const { id, friendKey } = address;
    const place = { path: postPath({ id, slug: id, friendKey }), friendKey, showsFrames };
    return this.#pageOf(postKey(address), place, copy, () => reader.complete(copy.value));
  }

  example(showsFrames: boolean): Promise<Page | Failure> {
    const read = async (): Promise<Reading> => ({ ...exampleManuscript(), hasGap: false });
    return this.#pageOf('example', { path: '/example', showsFrames }, { storedAt: 0, freshUntil: Infinity }, read);
  }

  async #pageOf(
    name: string,
    place: Place,
    copy: { storedAt: number; freshUntil: number },
    read: () => Promise<Reading>,
  ): Promise<Page | Failure> {
    const key = keyOf(name, place.showsFrames);
    const known = this.#section.get(key);
    if (known?.edition === copy.storedAt) return known.page;

    const drawn = await this.#flights.join(key, async () => {
      const manuscript = await read();
      const { body, isPlain } = await this.#draw({ manuscript, site: this.site, ...place });
      if (failed(body)) return body;
      const hasGap = manuscript.hasGap || isPlain;
      const freshUntil = hasGap ? Math.min(copy.freshUntil, Date.now() + GAP_LIFETIME) : copy.freshUntil;
      const maxAge = Math.max(0, Math.round(Math.min(freshUntil - Date.now(), BROWSER_LIFETIME) / SECOND));
      const caching = { 'cache-control': `${place.friendKey ? 'private' : 'public'}, max-age=${maxAge}` };
      const page = new Page(
        { brotli: body },
        { ...caching, ...HTML, ...UNLISTED, ...(place.showsFrames && WITH_FRAMES) },
      );
      const made = { page, freshUntil, edition: hasGap ? undefined : copy.storedAt };
      this.#section.set(key, made, page.bytes);
      page.onGrowth = () => this.#section.get(key)?.page === page && this.#section.set(key, { ...made }, page.bytes);
      return made;
    });
    return failed(drawn) ? drawn : drawn.page;
  }

  /** A usual post is drawn here and now. So is one that no worker could take, with its code left plain. */
  async #draw(order: PageOrder): Promise<{ body: Uint8Array | Failure; isPlain?: boolean }> {
    const isLongPost = isLong(order.manuscript);
    if (!isLongPost && !needsParsers(order.manuscript)) return { body: drawPage(order, NO_PARSERS) };
    const worker = isLongPost || hasMuchCode(order.manuscript) ? this.services.worker : this.services.lightWorker;
    const body = await worker.run<typeof drawWithParsers>('web/article-html#drawWithParsers', order);
    const mayWait = isLongPost && failed(body) && body.failure === 'busy';
    return !failed(body) || mayWait ? { body } : { body: drawPage(order, NO_PARSERS), isPlain: true };
  }
}

function keyOf(name: string, showsFrames: boolean): string {
  return showsFrames ? `${name}/frames` : name;
}
