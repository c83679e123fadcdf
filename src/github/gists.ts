import pLimit, { type LimitFunction } from 'p-limit';
import {
  type GistResult,
  type GistResults,
  gistKey,
  isTemporarilyIncomplete,
  needsRawFile,
  type SourceFile,
} from '../article/gist/results.ts';
import { isFresh } from '../cache/entry.ts';
import type { Monitor } from '../monitor/monitor.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import { type GistRef, gistVersion } from '../url/gist.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { withTimeout } from '../util/timeout.ts';
import type { FetchedGist } from './client.ts';

const MAX_GISTS = 100;
const MAX_RAW_FILES = 5;
const CONCURRENCY = 6;
/** All that one post's store holds. GitHub gives up to a megabyte for each file. */
const STORE_CHARACTERS = 8_000_000;

const UNAVAILABLE: GistResult = { status: 'unavailable' };
const RATE_LIMITED: GistResult = { status: 'rate-limited' };

type Embeds = [GistRef, ...GistRef[]];
type Found = Extract<GistResult, { status: 'found' }>;
type GistSource = CachedResource<GistRef, FetchedGist>;

/** The gists of one post, while they come in. */
class GistCollector {
  readonly store = new Map<string, GistResult>();
  readonly limit: LimitFunction = pLimit(CONCURRENCY);
  isOver = false;
  /** By the first embed of each thing that was put, which a later result replaces. */
  readonly #sizes = new Map<GistRef, number>();
  #room = STORE_CHARACTERS;

  put(refs: Embeds, gist: GistResult): void {
    if (this.isOver) return;
    const size = gist.status === 'found' ? gist.files.reduce((sum, { text = '' }) => sum + text.length, 0) : 0;
    this.#room += this.#sizes.get(refs[0]) ?? 0;
    const fits = size <= this.#room;
    this.#sizes.set(refs[0], fits ? size : 0);
    if (fits) this.#room -= size;
    for (const ref of refs) this.store.set(gistKey(ref), fits ? gist : { status: 'too-large' });
  }
}

export class Gists {
  constructor(
    private readonly api: GistSource,
    private readonly raw: GistSource,
    private readonly monitor: Monitor,
  ) {}

  /** Whatever has come within the wait. Requests that are still under way go on, and fill the cache for next time. */
  async load(refs: GistRef[], waitMs: number): Promise<GistResults> {
    if (refs.length === 0) return new Map();
    const collector = new GistCollector();
    const work = byGist(refs).map((embeds) =>
      this.#loadGist(embeds, collector).catch((error) => this.monitor.bug(error)),
    );
    await withTimeout(waitMs, Promise.all(work));
    collector.isOver = true;
    return collector.store;
  }

  /** For all the embeds of one gist. */
  async #loadGist(embeds: Embeds, collector: GistCollector): Promise<void> {
    collector.put(embeds, UNAVAILABLE);
    const whole = await load(this.api, embeds, collector);
    if (whole.status === 'found') return this.#completeTruncatedFiles(whole, embeds, collector);
    if (!isTemporarilyIncomplete(whole)) return;
    const named = embeds.filter(({ file }) => file && isFileName(file));
    await Promise.all(named.map((embed) => load(this.raw, [embed], collector, whole)));
  }

  /** Gets by the raw route the files that the API has cut short. */
  async #completeTruncatedFiles(gist: Found, embeds: Embeds, collector: GistCollector): Promise<void> {
    const isWanted = ({ name }: SourceFile): boolean =>
      isFileName(name) && embeds.some(({ file = name }) => file === name);
    const cut = gist.files.filter((file) => needsRawFile(file) && isWanted(file)).slice(0, MAX_RAW_FILES);
    if (cut.length === 0) return;
    collector.put(embeds, { ...gist, isIncomplete: true });
    const completed = { ...gist, files: [...gist.files] };
    await collector.limit.map(cut, async (file) => {
      const raw = collector.isOver ? undefined : await this.raw.get({ ...embeds[0], file: file.name });
      if (!raw || isFailure(raw)) completed.isIncomplete = true;
      else if (raw.gist.status === 'found')
        completed.files[gist.files.indexOf(file)] = { ...file, ...raw.gist.files[0] };
    });
    collector.put(embeds, completed);
  }
}

/** The name goes into a path, where dots alone would climb out of the gist. */
function isFileName(name: string): boolean {
  return !/^\.+$/.test(name);
}

/** Puts the kept copy in the store at once, expired or not, and then a newer one if it comes. */
async function load(
  source: GistSource,
  embeds: Embeds,
  collector: GistCollector,
  gap?: GistResult,
): Promise<GistResult> {
  const put = (fetched: FetchedGist | Failure): GistResult => {
    const isLimited = isFailure(fetched) && fetched.failure === 'rate-limit';
    const gist = isFailure(fetched) ? (gap ?? (isLimited ? RATE_LIMITED : UNAVAILABLE)) : fetched.gist;
    collector.put(embeds, gist);
    return gist;
  };
  const old = await source.kept(embeds[0]);
  const kept = old ? put(old.value) : UNAVAILABLE;
  if (isFresh(old)) return kept;
  return collector.limit(async () => (collector.isOver ? kept : put((await source.refresh(embeds[0], old)).value)));
}

/** The distinct embeds of each of the first gists. */
function byGist(refs: GistRef[]): Embeds[] {
  const groups = new Map<string, Embeds>();
  const distinct = new Map(refs.map((ref) => [gistKey(ref), ref]));
  for (const ref of [...distinct.values()].slice(0, MAX_GISTS)) {
    groups.set(gistVersion(ref), [ref, ...(groups.get(gistVersion(ref)) ?? [])]);
  }
  return [...groups.values()];
}
