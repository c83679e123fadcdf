import { basename } from 'node:path';
import { EXPLANATIONS } from '../../views/explanations.ts';
import { isBetter, mayImprove } from '../export/completeness.ts';
import type { ExportedFile } from '../export/exporter.ts';
import type { Format } from '../export/format.ts';
import type { Feed } from '../medium/feed/feeds.ts';
import { resolveShortLink } from '../medium/short-links.ts';
import type { Runtime } from '../runtime.ts';
import { INTERNAL_REQUESTER } from '../upstream/rate-limiter.ts';
import { MEDIUM } from '../url/domains.ts';
import { type PostRef, postKey, postPath } from '../url/post.ts';
import { failureForTarget, type Target } from '../url/target.ts';
import { type Failure, isAbsence, isFailure, isServiceFailure } from '../util/failure.ts';
import type { ListEntry } from './list.ts';
import { Pacer } from './pacer.ts';
import type { SavedPosts } from './saved-posts.ts';
import type { Terminal } from './terminal.ts';

export interface BatchOutput {
  format: Format;
  savedPosts: SavedPosts;
  /** Returns where the file went, or undefined if it went to standard output. */
  write(file: ExportedFile): string | undefined;
}

type Outcome = 'saved' | 'skipped' | 'duplicate' | Failure | { problem: string };

/** Saves posts one by one, and counts the outcomes. */
export class Batch {
  readonly counts = { saved: 0, skipped: 0, failed: 0, left: 0 };
  /** Whether some post was not saved because Medium refused or failed. */
  hasServiceFailures = false;
  /** The posts that need no further attempt, by `postKey`. */
  readonly #done = new Set<string>();
  /** By post id, so that a post which is listed with and without its key is saved once, with the key. */
  readonly #friendKeys = new Map<string, string>();
  readonly #pacer: Pacer;

  constructor(
    private readonly runtime: Runtime,
    private readonly output: BatchOutput,
    private readonly terminal: Terminal,
  ) {
    this.#pacer = new Pacer(runtime.limiters.instance, terminal);
  }

  async run(given: ListEntry[]): Promise<void> {
    const entries: ListEntry[] = [];
    for (const entry of given) entries.push(...(await this.#expand(entry)));
    for (const { target } of entries) {
      if (target.kind === 'post' && target.friendKey) this.#friendKeys.set(target.id, target.friendKey);
    }

    const postponed = new Map<string, ListEntry>();
    for (const [index, entry] of entries.entries()) {
      this.terminal.progress(`[${index + 1}/${entries.length}] ${entry.text}`);
      const outcome = await this.#attempt(entry);
      if (isWorthRetrying(outcome))
        postponed.set(entry.target.kind === 'post' ? postKey(entry.target) : entry.text, entry);
      else this.#report(entry, outcome);
    }
    // A later entry's feed may have brought these into the cache.
    for (const entry of postponed.values()) {
      this.terminal.progress(`Once more: ${entry.text}`);
      this.#report(entry, await this.#attempt(entry));
    }
    this.terminal.progress('');
  }

  /** Replaces a feed with its posts, and reports one that gives none. */
  async #expand(entry: ListEntry): Promise<ListEntry[]> {
    const { feedName } = entry;
    if (!feedName) return [entry];
    const read = (): Promise<Feed | Failure> => this.runtime.feeds.readNamed(feedName, INTERNAL_REQUESTER);
    const feed = await this.#pacer.retryOnOwnLimit(() => this.#pacer.retryOnMediumLimit(read));
    if (isFailure(feed) && !isAbsence(feed)) {
      this.#reportFailure(entry, feed);
      return [];
    }
    if (isFailure(feed)) return [{ ...entry, problem: 'Medium has no author or publication of this name.' }];
    if (feed.items.size === 0) return [{ ...entry, problem: 'Its feed has no posts.' }];

    return [...feed.items.keys()].map((id) => {
      const ref = { id, slug: id, owner: feed.owner };
      return { text: MEDIUM + postPath(ref), target: { kind: 'post', ...ref } };
    });
  }

  async #attempt(entry: ListEntry): Promise<Outcome> {
    if (entry.problem) return { problem: entry.problem };
    return this.#save(entry.target).catch((error) => ({ problem: String(error) }));
  }

  #report(entry: ListEntry, outcome: Outcome): void {
    if (outcome === 'duplicate') return;
    if (typeof outcome === 'string') this.counts[outcome] += 1;
    else if (isFailure(outcome)) this.#reportFailure(entry, outcome);
    else this.#reportNotSaved(entry, outcome.problem);
  }

  /** A failure with a time to retry leaves the post to do. Any other is final. */
  #reportFailure(entry: ListEntry, failure: Failure): void {
    const { title, cause } = EXPLANATIONS[failureForTarget(failure, entry.target).failure];
    this.hasServiceFailures ||= isServiceFailure(failure);
    if (failure.retryAt === undefined) {
      this.#reportNotSaved(entry, `${title}. ${cause}`);
      return;
    }
    if (this.counts.left === 0) this.terminal.say(`${title}. ${cause}`);
    this.counts.left += 1;
    this.terminal.say(`Left to do: ${entry.text}`);
  }

  #reportNotSaved({ text }: ListEntry, reason: string): void {
    this.counts.failed += 1;
    this.terminal.say(`Not saved: ${text}: ${reason}`);
  }

  async #save(target: Target): Promise<Outcome> {
    const resolved = await this.#resolve(target);
    if (isFailure(resolved)) return resolved;
    const ref = { ...resolved, friendKey: resolved.friendKey ?? this.#friendKeys.get(resolved.id) };
    if (this.#done.has(postKey(ref))) return 'duplicate';
    const outcome = await this.#savePost(ref);
    // Another entry for the same post may name its author, and so find it in a feed.
    if (!isWorthRetrying(outcome)) this.#done.add(postKey(ref));
    return outcome;
  }

  async #savePost(ref: PostRef): Promise<Outcome> {
    const saved = this.output.savedPosts.get(ref.id);
    if (saved && !mayImprove(saved, ref.friendKey !== undefined)) return 'skipped';
    const file = await this.#pacer.retryOnOwnLimit(() => this.#build(ref));
    if (isFailure(file)) return file;
    if (saved && !isBetter(file.missing, saved)) return 'skipped';

    this.terminal.progress('');
    const path = this.output.write(file);
    const sentences = path ? [savedSentence(path, file.name), ...file.notices, ...file.warnings] : file.warnings;
    if (sentences.length > 0) this.terminal.say(sentences.join(' '));
    return 'saved';
  }

  async #resolve(target: Target): Promise<PostRef | Failure> {
    if (target.kind === 'image') return { failure: 'not-a-post' };
    if (target.kind !== 'short-link') return target;
    return this.#pacer.retryOnMediumLimit(() => resolveShortLink(this.runtime.shortLinks, target, INTERNAL_REQUESTER));
  }

  async #build(ref: PostRef): Promise<ExportedFile | Failure> {
    const { articles, exporter } = this.runtime;
    const copy = await this.#pacer.retryOnMediumLimit(() => articles.loadPost(ref, INTERNAL_REQUESTER));
    if (isFailure(copy)) return copy;
    return exporter.build(
      { input: await articles.loadEmbedsAndGists(copy), format: this.output.format },
      INTERNAL_REQUESTER,
    );
  }
}

function isWorthRetrying(outcome: Outcome): boolean {
  return typeof outcome === 'object' && isFailure(outcome) && isServiceFailure(outcome);
}

function savedSentence(path: string, wantedName: string): string {
  return basename(path) === wantedName ? `Saved ${path}.` : `Saved ${path}, since ${wantedName} already exists.`;
}
