import {
  type FoundGist,
  type GistResult,
  type GistResults,
  gistKey,
  isTemporarilyIncomplete,
  needsRawFile,
  type SourceFile,
} from '../article/gist/results.ts';
import { BatchReader } from '../upstream/batch-reader.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import { INTERNAL_REQUESTER } from '../upstream/rate-limiter.ts';
import { type GistRef, gistVersion, possibleFileNames, selectFiles } from '../url/gist.ts';
import { isFailure } from '../util/failure.ts';
import type { FetchedGist } from './client.ts';
import { hasEmptiedPictures } from './notebook-pictures.ts';
import { GistSizeLimit } from './size-limit.ts';

const MAX_GISTS = 100;
const MAX_RAW_FILES = 5;
const CONCURRENCY = 6;

/** One post's references to one gist. Each may name another file. */
type GistGroup = [GistRef, ...GistRef[]];

export class Gists {
  constructor(
    private readonly api: CachedResource<GistRef, FetchedGist>,
    private readonly raw: CachedResource<GistRef, FetchedGist>,
  ) {}

  /** Resolves to whatever has arrived within `waitMs`. */
  async load(refs: GistRef[], waitMs: number): Promise<GistResults> {
    const batch = new BatchReader(CONCURRENCY, waitMs, INTERNAL_REQUESTER);
    const results = new Map<string, GistResult>();
    const sizeLimit = new GistSizeLimit();
    const keep = (sharing: GistRef[], gist: GistResult): void => {
      const admitted = gist.status === 'found' ? sizeLimit.admit(withShownFiles(gist, sharing)) : gist;
      for (const ref of sharing) results.set(gistKey(ref), admitted);
    };

    const loadGroup = async (group: GistGroup): Promise<void> => {
      const gist = await this.#readGist(group, batch);
      if (gist.status === 'found' || !isTemporarilyIncomplete(gist)) return keep(group, gist);
      // While the API fails, an embed that names its file can still come from the raw host.
      await Promise.all(group.map(async (ref) => keep([ref], (await this.#readNamedFile(ref, batch)) ?? gist)));
    };
    await Promise.all(groupByGist(refs).map(loadGroup));
    return results;
  }

  async #readGist(group: GistGroup, batch: BatchReader): Promise<GistResult> {
    const fetched = await batch.read(this.api, group[0]);
    if (isFailure(fetched)) return { status: fetched.failure === 'rate-limit' ? 'rate-limited' : 'unavailable' };
    return fetched.gist.status === 'found' ? this.#completeTruncatedFiles(fetched.gist, group, batch) : fetched.gist;
  }

  async #readNamedFile(ref: GistRef, batch: BatchReader): Promise<GistResult | undefined> {
    let result: GistResult | undefined;
    for (const file of possibleFileNames(ref).filter(isSafeFileName)) {
      const fetched = await batch.read(this.raw, { ...ref, file });
      if (!isFailure(fetched)) result = fetched.gist;
      if (result?.status === 'found') break;
    }
    return result;
  }

  /** Gets the files that the API has truncated from the raw host. */
  async #completeTruncatedFiles(gist: FoundGist, group: GistGroup, batch: BatchReader): Promise<FoundGist> {
    const shown = shownFiles(gist, group);
    const truncated = shown.filter((file) => needsRawFile(file) && isSafeFileName(file.name)).slice(0, MAX_RAW_FILES);
    const rawFiles = await Promise.all(truncated.map(({ name }) => batch.read(this.raw, { ...group[0], file: name })));
    const files = gist.files.map((file) => {
      const raw = rawFiles[truncated.indexOf(file)];
      return raw && !isFailure(raw) && raw.gist.status === 'found' ? { ...file, ...raw.gist.files[0] } : file;
    });
    return { ...gist, files, isIncomplete: rawFiles.some(isFailure) };
  }
}

function shownFiles({ files }: FoundGist, refs: GistRef[]): SourceFile[] {
  const shown = new Set(refs.flatMap((ref) => selectFiles(ref, files)));
  return files.filter((file) => shown.has(file));
}

/** A notebook without its pictures is incomplete, since it gets them once GitHub responds. */
function withShownFiles(gist: FoundGist, refs: GistRef[]): FoundGist {
  const shown = { ...gist, files: shownFiles(gist, refs) };
  return { ...shown, isIncomplete: gist.isIncomplete || hasEmptiedPictures(shown) };
}

/** The name goes into a URL path, where a name of only dots would climb out of the gist. */
function isSafeFileName(name: string): boolean {
  return !/^\.+$/.test(name);
}

function groupByGist(refs: GistRef[]): GistGroup[] {
  const groups = new Map<string, GistGroup>();
  const distinct = new Map(refs.map((ref) => [gistKey(ref), ref]));
  for (const ref of [...distinct.values()].slice(0, MAX_GISTS)) {
    groups.set(gistVersion(ref), [ref, ...(groups.get(gistVersion(ref)) ?? [])]);
  }
  return [...groups.values()];
}
