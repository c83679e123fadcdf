import pLimit, { type LimitFunction } from 'p-limit';
import { type GistAddress, gistVersion } from '../address/gist.ts';
import { type GistResult, type GistStore, isTemporaryGap, storeKey } from '../article/gist/store.ts';
import { type Cache, isFresh } from '../cache/cache.ts';
import { Flights } from '../cache/flights.ts';
import { type Failure, failed } from '../failure.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { SECOND } from '../units.ts';
import type { Queue } from '../upstream/queue.ts';
import type { Fetched, GitHub } from './client.ts';

const MAX_GISTS = 100;
const AT_ONCE = 6;
const WAIT_MS = 3 * SECOND;
/** All that one post's store holds. GitHub gives up to a megabyte for each file. */
const STORE_CHARACTERS = 8_000_000;

const UNAVAILABLE: GistResult = { status: 'unavailable' };

interface Needs {
  github: GitHub;
  cache: Cache<Fetched>;
  queue: Queue;
  monitor: Monitor;
}

/** The gists of one post, while they come in. */
class Gathering {
  readonly store = new Map<string, GistResult>();
  readonly limit: LimitFunction = pLimit(AT_ONCE);
  isOver = false;
  #room = STORE_CHARACTERS;

  put(addresses: GistAddress[], gist: GistResult): void {
    if (this.isOver) return;
    const size = gist.status === 'found' ? gist.files.reduce((sum, { text = '' }) => sum + text.length, 0) : 0;
    const fits = size <= this.#room;
    if (fits) this.#room -= size;
    for (const address of addresses) this.store.set(storeKey(address), fits ? gist : { status: 'too-large' });
  }
}

export class Gists {
  readonly #needs: Needs;
  readonly #flights = new Flights<Fetched | Failure>();

  constructor(needs: Needs) {
    this.#needs = needs;
  }

  /** Whatever has come within the wait. Requests that are still under way go on, and fill the cache for next time. */
  async storeFor(addresses: GistAddress[]): Promise<GistStore> {
    if (addresses.length === 0) return new Map();
    const gathering = new Gathering();
    const work = byGist(addresses).map((embeds) =>
      this.#gather(embeds, gathering).catch((error) => this.#needs.monitor.bug(error)),
    );
    await new Promise<void>((resolve) => {
      const timer = setTimeout(resolve, WAIT_MS);
      void Promise.all(work).then(() => resolve(clearTimeout(timer)));
    });
    gathering.isOver = true;
    return gathering.store;
  }

  /** For all the embeds of one gist. */
  async #gather(embeds: [GistAddress, ...GistAddress[]], gathering: Gathering): Promise<void> {
    const { github } = this.#needs;
    const [first] = embeds;
    gathering.put(embeds, UNAVAILABLE);
    const whole = await this.#load(gistVersion(first), embeds, gathering, (known) => github.gist(first, known));
    if (!isTemporaryGap(whole)) return;

    await Promise.all(
      embeds.map((embed) => {
        const { file } = embed;
        // The name goes into a path, where dots alone would climb out of the gist.
        return (
          file &&
          !/^\.+$/.test(file) &&
          this.#load(storeKey(embed), [embed], gathering, () => github.file(embed, file), whole)
        );
      }),
    );
  }

  /** Puts the cached copy in the store at once, expired or not, and then a newer one if it comes. */
  async #load(
    key: string,
    embeds: GistAddress[],
    gathering: Gathering,
    fetch: (known?: Fetched) => Promise<Fetched | Failure>,
    gap?: GistResult,
  ): Promise<GistResult> {
    const { cache, queue } = this.#needs;
    const cached = await cache.get(key);
    if (cached) gathering.put(embeds, cached.value.gist);
    if (cached && isFresh(cached)) return cached.value.gist;

    const refresh = async (): Promise<Fetched | Failure> => {
      const fetched = await queue.run(() => fetch(cached?.value));
      if (!failed(fetched)) cache.set(key, fetched);
      return fetched;
    };
    const fetched = await gathering.limit<[], Fetched | Failure>(() =>
      gathering.isOver ? { failure: 'timeout' } : this.#flights.join(key, refresh),
    );
    if (failed(fetched) && cached) return cached.value.gist;
    const gist = failed(fetched)
      ? (gap ?? (fetched.failure === 'rate-limit' ? { status: 'rate-limited' } : UNAVAILABLE))
      : fetched.gist;
    gathering.put(embeds, gist);
    return gist;
  }
}

/** The distinct embeds of each of the first gists. */
function byGist(addresses: GistAddress[]): [GistAddress, ...GistAddress[]][] {
  const groups = new Map<string, [GistAddress, ...GistAddress[]]>();
  const distinct = new Map(addresses.map((address) => [storeKey(address), address]));
  for (const address of [...distinct.values()].slice(0, MAX_GISTS)) {
    groups.set(gistVersion(address), [address, ...(groups.get(gistVersion(address)) ?? [])]);
  }
  return [...groups.values()];
}
