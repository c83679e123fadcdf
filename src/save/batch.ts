import { setTimeout as sleep } from 'node:timers/promises';
import { EXPLANATIONS } from '../../views/explanations.ts';
import type { ArticleInput } from '../article/context.ts';
import { isBetter, type Lacks, mayImprove } from '../export/completeness.ts';
import type { ExportedFile } from '../export/exporter.ts';
import type { Format } from '../export/format.ts';
import { resolveShortLink } from '../medium/short-links.ts';
import type { Services } from '../services.ts';
import { INTERNAL_REQUESTER } from '../upstream/rate-limiter.ts';
import { type PostRef, postKey } from '../url/post.ts';
import type { Target } from '../url/target.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { MINUTE, SECOND } from '../util/units.ts';
import type { ListEntry } from './list.ts';
import type { SavedPosts } from './saved-posts.ts';
import type { Terminal } from './terminal.ts';

const MAX_WAIT_MS = 2 * MINUTE;
const MAX_CONSECUTIVE_WAITS = 3;

export interface BatchOutput {
  format: Format;
  savedPosts: SavedPosts;
  /** Returns where the file went, or undefined if it went to standard output. */
  write(file: ExportedFile): string | undefined;
}

type Outcome = 'saved' | 'skipped' | 'duplicate' | Failure;

/** Saves posts one by one, and counts the outcomes. */
export class Batch {
  readonly counts = { saved: 0, skipped: 0, failed: 0, left: 0 };
  readonly #seen = new Set<string>();
  /** After a long refusal the batch waits for nothing more, and saves only what the cache and the feeds have. */
  #hasStoppedWaiting = false;

  constructor(
    private readonly services: Services,
    private readonly output: BatchOutput,
    private readonly terminal: Terminal,
  ) {}

  async add({ text, target, problem }: ListEntry): Promise<void> {
    if (problem) return this.#reportFailed(text, problem);
    try {
      this.#report(text, await this.#save(target));
    } catch (error) {
      this.#reportFailed(text, String(error));
    }
  }

  #report(text: string, outcome: Outcome): void {
    if (outcome === 'duplicate') return;
    if (outcome === 'saved' || outcome === 'skipped') this.counts[outcome] += 1;
    else if (outcome.retryAt === undefined) this.#reportFailed(text, explain(outcome));
    else this.#reportLeft(text, explain(outcome));
  }

  #reportFailed(text: string, reason: string): void {
    this.counts.failed += 1;
    this.terminal.say(`Not saved: ${text}: ${reason}`);
  }

  #reportLeft(text: string, reason: string): void {
    if (this.counts.left === 0) this.terminal.say(`Stopping: ${reason}`);
    this.#hasStoppedWaiting = true;
    this.counts.left += 1;
    this.terminal.say(`Left to do: ${text}`);
  }

  async #save(target: Target): Promise<Outcome> {
    const ref = await this.#resolve(target);
    if (isFailure(ref)) return ref;
    if (this.#seen.has(postKey(ref))) return 'duplicate';
    this.#seen.add(postKey(ref));

    const saved = this.output.savedPosts.get(ref.id);
    if (saved && !mayImprove(saved, ref.friendKey !== undefined)) return 'skipped';

    const { articles } = this.services;
    const copy = await this.#withRetries(() => articles.loadPost(ref, INTERNAL_REQUESTER));
    return isFailure(copy) ? copy : this.#export(await articles.loadEmbeds(copy), saved);
  }

  async #resolve(target: Target): Promise<PostRef | Failure> {
    if (target.kind === 'image') return { failure: 'not-a-post' };
    if (target.kind === 'short-link')
      return this.#withRetries(() => resolveShortLink(this.services.shortLinks, target, INTERNAL_REQUESTER));
    return target;
  }

  /** `saved` is what the folder's file of the same post lacks. The new file is written only if it lacks less. */
  async #export(input: ArticleInput, saved: Lacks | undefined): Promise<Outcome> {
    const file = await this.services.exporter.build({ input, format: this.output.format }, INTERNAL_REQUESTER);
    // Dropping `retryAt` counts the post as failed. A failed export is no reason to stop waiting for the others.
    if (isFailure(file)) return { failure: file.failure };

    if (saved && !isBetter(file.lacks, saved)) return 'skipped';

    this.terminal.progress('');
    const path = this.output.write(file);
    const sentences = path ? [`Saved ${path}.`, ...file.notices, ...file.warnings] : file.warnings;
    if (sentences.length > 0) this.terminal.say(sentences.join(' '));
    return 'saved';
  }

  /** Waits out our own rate limit, and a short one of Medium's, before it accepts a failure or a fallback copy. */
  async #withRetries<T extends object>(load: () => Promise<(T & { error?: Failure }) | Failure>): Promise<T | Failure> {
    let waitsForMedium = 0;
    while (true) {
      const result = await load();
      const error = isFailure(result) ? result : result.error;
      if (!error?.retryAt || this.#hasStoppedWaiting) return result;

      const waitMs = Math.max(SECOND, error.retryAt - Date.now());
      if (error.failure === 'allowance-spent') {
        await this.#wait(waitMs, 'to keep within MEDIUM_REQUESTS_PER_MINUTE');
      } else if (error.failure === 'rate-limit' && waitMs <= MAX_WAIT_MS && waitsForMedium < MAX_CONSECUTIVE_WAITS) {
        waitsForMedium += 1;
        await this.#wait(waitMs, 'until Medium’s rate limit is over');
      } else {
        this.#hasStoppedWaiting = error.failure === 'rate-limit';
        return result;
      }
    }
  }

  async #wait(ms: number, reason: string): Promise<void> {
    this.terminal.say(`Waiting ${Math.ceil(ms / SECOND)} s, ${reason}.`);
    await sleep(ms + 10);
  }
}

function explain({ failure }: Failure): string {
  const { title, cause } = EXPLANATIONS[failure];
  return `${title}. ${cause}`;
}
