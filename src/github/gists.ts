import pLimit, { type LimitFunction } from 'p-limit';
import { type GistAddress, gistVersion } from '../address/gist.ts';
import {
  type GistResult,
  type GistStore,
  isCutShort,
  isTemporaryGap,
  type SourceFile,
  storeKey,
} from '../article/gist/store.ts';
import { type Failure, failed } from '../base/failure.ts';
import { within } from '../base/patience.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { isFresh } from '../store/entry.ts';
import type { Source } from '../upstream/source.ts';
import type { Fetched } from './client.ts';

const MAX_GISTS = 100;
const MAX_MENDED_FILES = 5;
const AT_ONCE = 6;
/** All that one post's store holds. GitHub gives up to a megabyte for each file. */
const STORE_CHARACTERS = 8_000_000;

const UNAVAILABLE: GistResult = { status: 'unavailable' };
const RATE_LIMITED: GistResult = { status: 'rate-limited' };

type Embeds = [GistAddress, ...GistAddress[]];
type Found = Extract<GistResult, { status: 'found' }>;
type GistSource = Source<GistAddress, Fetched>;

/** The gists of one post, while they come in. */
class Gathering {
  readonly store = new Map<string, GistResult>();
  readonly limit: LimitFunction = pLimit(AT_ONCE);
  isOver = false;
  /** By the first embed of each thing that was put, which a later result replaces. */
  readonly #sizes = new Map<GistAddress, number>();
  #room = STORE_CHARACTERS;

  put(addresses: Embeds, gist: GistResult): void {
    if (this.isOver) return;
    const size = gist.status === 'found' ? gist.files.reduce((sum, { text = '' }) => sum + text.length, 0) : 0;
    this.#room += this.#sizes.get(addresses[0]) ?? 0;
    const fits = size <= this.#room;
    this.#sizes.set(addresses[0], fits ? size : 0);
    if (fits) this.#room -= size;
    for (const address of addresses) this.store.set(storeKey(address), fits ? gist : { status: 'too-large' });
  }
}

export class Gists {
  constructor(
    private readonly api: GistSource,
    private readonly raw: GistSource,
    private readonly monitor: Monitor,
  ) {}

  /** Whatever has come within the wait. Requests that are still under way go on, and fill the cache for next time. */
  async storeFor(addresses: GistAddress[], waitMs: number): Promise<GistStore> {
    if (addresses.length === 0) return new Map();
    const gathering = new Gathering();
    const work = byGist(addresses).map((embeds) =>
      this.#gather(embeds, gathering).catch((error) => this.monitor.bug(error)),
    );
    await within(waitMs, Promise.all(work));
    gathering.isOver = true;
    return gathering.store;
  }

  /** For all the embeds of one gist. */
  async #gather(embeds: Embeds, gathering: Gathering): Promise<void> {
    gathering.put(embeds, UNAVAILABLE);
    const whole = await load(this.api, embeds, gathering);
    if (whole.status === 'found') return this.#mend(whole, embeds, gathering);
    if (!isTemporaryGap(whole)) return;
    const named = embeds.filter(({ file }) => file && isFileName(file));
    await Promise.all(named.map((embed) => load(this.raw, [embed], gathering, whole)));
  }

  /** Gets by the raw route the files that the API has cut short. */
  async #mend(gist: Found, embeds: Embeds, gathering: Gathering): Promise<void> {
    const isWanted = ({ name }: SourceFile): boolean =>
      isFileName(name) && embeds.some(({ file = name }) => file === name);
    const cut = gist.files.filter((file) => isCutShort(file) && isWanted(file)).slice(0, MAX_MENDED_FILES);
    if (cut.length === 0) return;
    gathering.put(embeds, { ...gist, lacksFileForNow: true });
    const mended = { ...gist, files: [...gist.files] };
    await gathering.limit.map(cut, async (file) => {
      const raw = gathering.isOver ? undefined : await this.raw.get({ ...embeds[0], file: file.name });
      if (!raw || failed(raw)) mended.lacksFileForNow = true;
      else if (raw.gist.status === 'found') mended.files[gist.files.indexOf(file)] = { ...file, ...raw.gist.files[0] };
    });
    gathering.put(embeds, mended);
  }
}

/** The name goes into a path, where dots alone would climb out of the gist. */
function isFileName(name: string): boolean {
  return !/^\.+$/.test(name);
}

/** Puts the kept copy in the store at once, expired or not, and then a newer one if it comes. */
async function load(source: GistSource, embeds: Embeds, gathering: Gathering, gap?: GistResult): Promise<GistResult> {
  const put = (fetched: Fetched | Failure): GistResult => {
    const isLimited = failed(fetched) && fetched.failure === 'rate-limit';
    const gist = failed(fetched) ? (gap ?? (isLimited ? RATE_LIMITED : UNAVAILABLE)) : fetched.gist;
    gathering.put(embeds, gist);
    return gist;
  };
  const old = await source.kept(embeds[0]);
  const kept = old ? put(old.value) : UNAVAILABLE;
  if (isFresh(old)) return kept;
  return gathering.limit(async () => (gathering.isOver ? kept : put((await source.refresh(embeds[0], old)).value)));
}

/** The distinct embeds of each of the first gists. */
function byGist(addresses: GistAddress[]): Embeds[] {
  const groups = new Map<string, Embeds>();
  const distinct = new Map(addresses.map((address) => [storeKey(address), address]));
  for (const address of [...distinct.values()].slice(0, MAX_GISTS)) {
    groups.set(gistVersion(address), [address, ...(groups.get(gistVersion(address)) ?? [])]);
  }
  return [...groups.values()];
}
