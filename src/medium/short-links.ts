import type { PostAddress } from '../address/post.ts';
import { firstOf, targetOf } from '../address/target.ts';
import type { Admit } from '../cache/allowance.ts';
import type { Cache } from '../cache/cache.ts';
import { Flights } from '../cache/flights.ts';
import type { Pause } from '../cache/pause.ts';
import { type Failure, failed, isAbsence } from '../failure.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { MINUTE } from '../units.ts';
import { type Answer, locationOf, unexpected } from '../upstream/answer.ts';
import type { Queue } from '../upstream/queue.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { refusalIn } from './refusal.ts';

/** Branch runs the short links, and hands them on to this host. */
const BRANCH = 'https://rsci.app.link';
const MAX_HOPS = 3;
const MAX_PAGE_BYTES = 256 * 1024;
const DEAD_END_LIFETIME = 10 * MINUTE;

type Resolution = PostAddress | Failure;

interface Needs {
  origin: string;
  upstream: Pick<Upstream, 'read'>;
  cache: Cache<Resolution>;
  queue: Queue;
  pause: Pause;
  monitor: Monitor;
}

export class ShortLinks {
  readonly #needs: Needs;
  readonly #flights = new Flights<Resolution>();

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  async resolve(code: string, admit: Admit): Promise<Resolution> {
    const { cache, queue, pause, monitor } = this.#needs;
    // A short link never changes, so an expired entry is as good as a fresh one.
    const entry = await cache.get(code);
    if (entry) return entry.value;
    const turnedAway = this.#flights.has(code) ? undefined : await admit();
    if (turnedAway) return turnedAway;

    return this.#flights.join(code, async () => {
      const result = await queue.run(() =>
        pause.guard<PostAddress>(async () => monitor.outcome('short-links', await this.fetch(code))),
      );
      if (!failed(result)) cache.set(code, result);
      else if (isAbsence(result)) cache.setBriefly(code, result, DEAD_END_LIFETIME);
      return result;
    });
  }

  /** Follows the service's own hops, with no cache and no limits. The address at their end is read, not fetched. */
  async fetch(code: string): Promise<Resolution> {
    const { origin, upstream } = this.#needs;
    let url = `${origin}/${code}`;
    for (let hop = 0; hop < MAX_HOPS; hop += 1) {
      const answer = await upstream.read({ url, maxBytes: MAX_PAGE_BYTES });
      if (failed(answer)) return answer;
      if (answer.status === 404 || answer.status === 410) return { failure: 'dead-link' };
      const next = locationOf(answer, url);
      if (!next && answer.status !== 200) return refusalIn(answer) ?? unexpected(answer);

      const target = firstOf((next ? [next.href] : addressesInPage(answer)).map(targetOf));
      if (target.kind === 'post') return target;
      if (next?.origin !== origin && next?.origin !== BRANCH) return { failure: 'not-a-post' };
      url = next.href;
    }
    return { failure: 'broken', detail: 'too many redirects' };
  }
}

/** To a client that is not a browser, Branch may answer with a page that holds the address in a script and a link. */
function addressesInPage({ body }: Answer): string[] {
  const page = body.toString();
  const found = [...page.matchAll(/validateProtocol\("([^"]{1,4096})"/g), ...page.matchAll(/href="([^"]{1,4096})"/g)];
  return found.map(([, address = '']) => address.replaceAll('&amp;', '&'));
}
