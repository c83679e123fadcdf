import { setTimeout as sleep } from 'node:timers/promises';
import { EXPLANATIONS } from '../../views/explanations.ts';
import { type PostAddress, postKey } from '../address/post.ts';
import { type Failure, failed } from '../base/failure.ts';
import { MINUTE, SECOND } from '../base/units.ts';
import type { Format } from '../export/write.ts';
import type { ExportedFile } from '../exporter.ts';
import type { Services } from '../services.ts';
import { OURSELVES } from '../upstream/allowance.ts';
import type { Holdings } from './holdings.ts';
import type { Listed } from './list.ts';
import type { Terminal } from './terminal.ts';

const LONGEST_WAIT = 2 * MINUTE;
const WAITS_IN_A_ROW = 3;

export interface Destination {
  format: Format;
  holdings: Holdings;
  /** Returns where the file went, if that is worth saying. */
  put(file: ExportedFile): string | undefined;
}

/** Saves posts one by one, and keeps count. */
export class Batch {
  readonly counts = { saved: 0, skipped: 0, failed: 0, left: 0 };
  readonly #done = new Set<string>();

  constructor(
    private readonly services: Services,
    private readonly destination: Destination,
    private readonly terminal: Terminal,
  ) {}

  async add({ text, target, problem }: Listed): Promise<void> {
    const outcome = problem ?? (await this.#save(target).catch(String));
    if (!outcome) return;
    const isLeft = typeof outcome !== 'string' && outcome.retryAt !== undefined;
    if (isLeft && !this.#hasGivenUp) this.terminal.say(`Stopping: ${inWords(outcome)}`);
    this.counts[isLeft ? 'left' : 'failed'] += 1;
    this.terminal.say(isLeft ? `Left to do: ${text}` : `Not saved: ${text}: ${inWords(outcome)}`);
  }

  /** After a long refusal nothing more is waited for, and only what needs no answer from that service is saved. */
  get #hasGivenUp(): boolean {
    return this.counts.left > 0;
  }

  /** Resolves to what went wrong, if anything. */
  async #save(target: Listed['target']): Promise<Failure | undefined> {
    const { shortLinks, reader, exporter } = this.services;
    const { format, holdings, put } = this.destination;
    if (target.kind === 'image') return { failure: 'not-a-post' };
    const address: PostAddress | Failure =
      target.kind === 'short-link' ? await this.#patiently(() => shortLinks.get(target.code)) : target;
    if (failed(address)) return address;
    if (this.#done.has(postKey(address))) return undefined;
    this.#done.add(postKey(address));

    const held = holdings.get(address.id);
    if (held === 'whole' || (held && !address.friendKey)) return this.#skip();
    const manuscript = await this.#patiently(() => reader.read(address, OURSELVES));
    if (failed(manuscript)) return manuscript;
    if (held && manuscript.post.extent === 'opening') return this.#skip();
    const file = await exporter.lend({ key: '', manuscript, format }, OURSELVES, async (made) => made);
    // Without its time to retry: an export that fails is no refusal to stop for.
    if (failed(file)) return { failure: file.failure };

    this.terminal.progress('');
    const place = put(file);
    const words = [...(place ? [`Saved ${place}.`, ...file.notices] : []), ...file.lacks];
    if (words.length > 0) this.terminal.say(words.join(' '));
    this.counts.saved += 1;
    return undefined;
  }

  #skip(): undefined {
    this.counts.skipped += 1;
  }

  /** Waits out a rate limit or our own allowance, where a reader would be told to come back. */
  async #patiently<T extends object>(ask: () => Promise<T | Failure>): Promise<T | Failure> {
    for (let refusals = 0; ; ) {
      const result = await ask();
      if (!failed(result) || !result.retryAt || this.#hasGivenUp) return result;
      const wait = Math.max(SECOND, result.retryAt - Date.now());
      const isOurs = result.failure === 'allowance-spent';
      const isShort = result.failure === 'rate-limit' && wait <= LONGEST_WAIT && ++refusals <= WAITS_IN_A_ROW;
      if (!isOurs && !isShort) return result;
      const why = isOurs ? 'to keep within MEDIUM_REQUESTS_PER_MINUTE' : 'until Medium’s rate limit is over';
      this.terminal.say(`Waiting ${Math.ceil(wait / SECOND)} s, ${why}.`);
      await sleep(wait + 10);
    }
  }
}

function inWords(outcome: Failure | string): string {
  if (typeof outcome === 'string') return outcome;
  const { title, cause } = EXPLANATIONS[outcome.failure];
  return `${title}. ${cause}`;
}
