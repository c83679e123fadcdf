import { type CacheBackend, fromBytes, toBytes } from '../cache/backend.ts';
import { type Failure, isFailure, isRefusal, isUpstreamError } from '../util/failure.ts';
import { MINUTE } from '../util/units.ts';

const FIRST_PAUSE = MINUTE;
const LONGEST_PAUSE = 30 * MINUTE;
const LONGEST_PAUSE_FOR_BREAKDOWN = 4 * MINUTE;

interface State {
  /** The reason, under the name that stored pauses have for it. */
  refusal: Failure;
  until: number;
  /** Pauses in a row. */
  count: number;
}

/**
 * Leaves a service alone for a while, and then tries it with one request. A refusal holds on every replica and across
 * restarts. A breakdown may lie in this host's own network, so it is not passed on.
 */
export class CircuitBreaker {
  #state: State | undefined;
  #trial: Promise<unknown> | undefined;
  /** What has failed since the last good answer. One post that always fails must not pause the rest. */
  readonly #broken = new Set<unknown>();

  constructor(
    private readonly service: string,
    private readonly backends: CacheBackend[],
    private readonly breakdownsAllowed = Infinity,
  ) {}

  /** Why this replica is not asking, if it is not. */
  get reason(): Failure | undefined {
    const state = this.#state;
    return state && Date.now() < state.until ? { ...state.refusal, retryAt: state.until } : undefined;
  }

  async guard<T extends object>(subject: unknown, ask: () => Promise<T | Failure>): Promise<T | Failure> {
    for (const store of this.backends) if (!this.reason) await this.#learnFrom(store);
    // A refusal comes at once, but a broken service may keep its trial waiting for the whole time-out.
    if (this.#trial && this.#state && isUpstreamError(this.#state.refusal)) return this.#state.refusal;
    while (this.#trial) await this.#trial;
    const { reason } = this;
    if (reason) return reason;

    const attempt = ask().then((result) => this.#note(subject, result));
    if (this.#state) {
      const endTrial = (): void => {
        this.#trial = undefined;
      };
      this.#trial = attempt.then(endTrial, endTrial);
    }
    return attempt;
  }

  /** Pauses until the time that the service named, or else for twice as long as last time. */
  start(refusal: Failure): void {
    // Requests that were already under way fail together, and count once.
    const count = (this.#state?.count ?? 0) + (this.reason ? 0 : 1);
    const longest = isRefusal(refusal) ? LONGEST_PAUSE : LONGEST_PAUSE_FOR_BREAKDOWN;
    const named =
      refusal.retryAt ?? this.reason?.retryAt ?? Date.now() + Math.min(FIRST_PAUSE * 2 ** (count - 1), longest);
    this.#state = { refusal, until: Math.max(named, this.#state?.until ?? 0), count };
    if (!isRefusal(refusal)) return;
    for (const store of this.backends) store.set('pause', this.service, toBytes(this.#state), this.#state.until);
  }

  #note<T extends object>(subject: unknown, result: T | Failure): T | Failure {
    if (isFailure(result) && (isRefusal(result) || this.#isLastStraw(subject, result))) {
      this.start(result);
      return this.reason ?? result;
    }
    if (isFailure(result) && result.failure === 'allowance-spent') return result;
    if (!(isFailure(result) && isUpstreamError(result))) this.#broken.clear();
    if (!this.reason) this.#state = undefined;
    return result;
  }

  #isLastStraw(subject: unknown, result: Failure): boolean {
    if (this.breakdownsAllowed === Infinity || !isUpstreamError(result) || result.failure === 'too-large') return false;
    const isSilence = result.failure === 'timeout' || result.failure === 'unreachable';
    if (this.#broken.size <= this.breakdownsAllowed) this.#broken.add(isSilence ? result : subject);
    return this.#broken.size > this.breakdownsAllowed && !this.reason;
  }

  async #learnFrom(store: CacheBackend): Promise<void> {
    const theirs = fromBytes<State>(await store.get('pause', this.service));
    if (theirs && theirs.until > Math.max(Date.now(), this.#state?.until ?? 0)) this.#state = theirs;
  }
}
