import {
  type GistResult,
  type GistResults,
  gistKey,
  isTemporarilyIncomplete,
  needsRawFile,
  type SourceFile,
} from '../article/gist/results.ts';
import type { Dependencies } from '../cache/dependencies.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { BatchReader } from '../upstream/batch-reader.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import { INTERNAL_CLIENT } from '../upstream/rate-limiter.ts';
import { type GistRef, gistVersion, possibleFileNames, selectFiles } from '../url/gist.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import type { FetchedGist } from './client.ts';

const MAX_GISTS = 100;
const MAX_RAW_FILES = 5;
const CONCURRENCY = 6;
/** For all of one post's gists. GitHub sends up to a megabyte for each file. */
const MAX_CHARACTERS = 8_000_000;

const UNAVAILABLE: GistResult = { status: 'unavailable' };
const RATE_LIMITED: GistResult = { status: 'rate-limited' };

/** The embeds of one gist in one post. Each may name another file. */
type Embeds = [GistRef, ...GistRef[]];
type FoundGist = Extract<GistResult, { status: 'found' }>;

/** Collects a post's gists as they arrive, up to a total size. */
class GistCollector {
  readonly results = new Map<string, GistResult>();
  /** The size of each result, by its first embed, so that a newer result can take its place. */
  readonly #sizes = new Map<GistRef, number>();
  #charactersLeft = MAX_CHARACTERS;

  set(embeds: Embeds, gist: GistResult): void {
    const size = gist.status === 'found' ? gist.files.reduce((sum, { text = '' }) => sum + text.length, 0) : 0;
    this.#charactersLeft += this.#sizes.get(embeds[0]) ?? 0;
    const fits = size <= this.#charactersLeft;
    this.#sizes.set(embeds[0], fits ? size : 0);
    if (fits) this.#charactersLeft -= size;
    for (const ref of embeds) this.results.set(gistKey(ref), fits ? gist : { status: 'too-large' });
  }
}

export class Gists {
  constructor(
    private readonly api: CachedResource<GistRef, FetchedGist>,
    private readonly raw: CachedResource<GistRef, FetchedGist>,
    private readonly monitor: Monitor,
  ) {}

  /** Resolves to whatever has arrived within `waitMs`. */
  async load(refs: GistRef[], waitMs: number, dependencies?: Dependencies): Promise<GistResults> {
    if (refs.length === 0) return new Map();
    const collector = new GistCollector();
    const batch = new BatchReader(CONCURRENCY, INTERNAL_CLIENT, dependencies);
    const work = groupByGist(refs).map((embeds) =>
      this.#loadGist(embeds, batch, collector).catch((error) => this.monitor.bug(error)),
    );
    await batch.finish(work, waitMs);
    return new Map(collector.results);
  }

  async #loadGist(embeds: Embeds, batch: BatchReader, collector: GistCollector): Promise<void> {
    let gist = UNAVAILABLE;
    collector.set(embeds, gist);
    await batch.read(this.api, embeds[0], (value) => {
      gist = toResult(value);
      collector.set(embeds, gist);
    });
    if (gist.status === 'found') await this.#completeTruncatedFiles(gist, embeds, batch, collector);
    else if (isTemporarilyIncomplete(gist)) await this.#loadNamedFiles(embeds, batch, collector);
  }

  /** While the API fails, an embed that names its file can still come from the raw host. */
  async #loadNamedFiles(embeds: Embeds, batch: BatchReader, collector: GistCollector): Promise<void> {
    await Promise.all(embeds.map((ref) => this.#loadNamedFile(ref, batch, collector)));
  }

  async #loadNamedFile(ref: GistRef, batch: BatchReader, collector: GistCollector): Promise<void> {
    for (const file of possibleFileNames(ref).filter(isSafeFileName)) {
      await batch.read(this.raw, { ...ref, file }, (value) => {
        if (!isFailure(value)) collector.set([ref], value.gist);
      });
      if (collector.results.get(gistKey(ref))?.status === 'found') return;
    }
  }

  /** Gets the files that the API has truncated from the raw host. */
  async #completeTruncatedFiles(
    gist: FoundGist,
    embeds: Embeds,
    batch: BatchReader,
    collector: GistCollector,
  ): Promise<void> {
    const shown = new Set(embeds.flatMap((ref) => selectFiles(ref, gist.files)));
    const truncated = [...shown]
      .filter((file) => needsRawFile(file) && isSafeFileName(file.name))
      .slice(0, MAX_RAW_FILES);
    if (truncated.length === 0) return;

    const rawFiles = new Map<SourceFile, SourceFile | undefined>();
    const update = (): void => {
      const files = gist.files.map((file) => ({ ...file, ...rawFiles.get(file) }));
      collector.set(embeds, { ...gist, files, isIncomplete: rawFiles.size < truncated.length });
    };
    update();
    await Promise.all(
      truncated.map((file) =>
        batch.read(this.raw, { ...embeds[0], file: file.name }, (value) => {
          if (isFailure(value)) return;
          rawFiles.set(file, value.gist.status === 'found' ? value.gist.files[0] : undefined);
          update();
        }),
      ),
    );
  }
}

function toResult(value: FetchedGist | Failure): GistResult {
  if (!isFailure(value)) return value.gist;
  return value.failure === 'rate-limit' ? RATE_LIMITED : UNAVAILABLE;
}

/** The name goes into a URL path, where a name of only dots would climb out of the gist. */
function isSafeFileName(name: string): boolean {
  return !/^\.+$/.test(name);
}

function groupByGist(refs: GistRef[]): Embeds[] {
  const groups = new Map<string, Embeds>();
  const distinct = new Map(refs.map((ref) => [gistKey(ref), ref]));
  for (const ref of [...distinct.values()].slice(0, MAX_GISTS)) {
    groups.set(gistVersion(ref), [ref, ...(groups.get(gistVersion(ref)) ?? [])]);
  }
  return [...groups.values()];
}
