import type { Logger } from 'pino';
import { isFailure, isServiceFailure, publishedKind } from '../util/failure.ts';
import { MINUTE } from '../util/units.ts';
import type { Metrics } from './metrics.ts';

/** The log and the metrics. Callers pass only fixed text and codes, never anything about a reader or a post. */
export class Monitor {
  readonly #lastWarnedAt = new Map<string, number>();

  constructor(
    private readonly log: Logger,
    readonly metrics?: Metrics,
  ) {}

  info(message: string): void {
    this.log.info(message);
  }

  /** At most once in `intervalMs` for each message, so that an outage does not fill the disk. */
  warn(message: string, fields: object = {}, intervalMs = MINUTE): void {
    // The absolute value allows for a clock that was set back.
    if (Math.abs(Date.now() - (this.#lastWarnedAt.get(message) ?? -Infinity)) < intervalMs) return;
    this.#lastWarnedAt.set(message, Date.now());
    this.log.warn(fields, message);
  }

  recordOutcome(service: string, result: object): void {
    const outcome = isFailure(result) ? publishedKind(result) : 'ok';
    this.metrics?.upstream.inc({ service, outcome });
    this.log.debug({ service, outcome }, 'upstream response');
    if (!isFailure(result) || !isServiceFailure(result)) return;
    this.warn(`${service}: ${outcome}. Run "offprint doctor" for advice.`, { service, outcome, detail: result.detail });
  }

  /** For work that nobody awaits. A rejection is logged as a bug, and does not end the process. */
  inBackground(work: Promise<unknown>): void {
    work.catch((error) => this.bug(error));
  }

  /** An error's message can quote a post or a URL, so only its stack frames are logged above debug level. */
  bug(error: unknown): void {
    const { name, message, stack = '' } = error instanceof Error ? error : new Error();
    const frames = stack.replace(message, '').split('\n').slice(1);
    const advice = 'Unexpected error. Please report it in the issue tracker of the repository that you installed from.';
    this.log.error({ error: name, frames: frames.map((frame) => frame.trim()) }, advice);
    this.log.debug({ err: error }, 'The error in full');
  }
}
