import { type Failure, failed, isRefusal } from '../base/failure.ts';
import { MINUTE } from '../base/units.ts';
import { fromBytes, type Store, toBytes } from '../store/store.ts';

const FIRST_PAUSE = MINUTE;
const LONGEST_PAUSE = 30 * MINUTE;

interface State {
  refusal: Failure;
  until: number;
  /** Refusals in a row. */
  count: number;
}

/** Leaves a service alone after it has refused us, on every replica and across restarts, and then tries it with one request. */
export class Pause {
  #state: State | undefined;
  #trial: Promise<unknown> | undefined;

  constructor(
    private readonly service: string,
    private readonly stores: Store[],
  ) {}

  /** The refusal that this replica knows to be in force. */
  get refusal(): Failure | undefined {
    const state = this.#state;
    return state && Date.now() < state.until ? { ...state.refusal, retryAt: state.until } : undefined;
  }

  async guard<T extends object>(ask: () => Promise<T | Failure>): Promise<T | Failure> {
    for (const store of this.stores) if (!this.refusal) await this.#learnFrom(store);
    while (this.#trial) await this.#trial;
    const { refusal } = this;
    if (refusal) return refusal;

    const attempt = ask().then((result) => this.#note(result));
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
    // Requests that were already under way are refused together, and count once.
    const count = (this.#state?.count ?? 0) + (this.refusal ? 0 : 1);
    const named =
      refusal.retryAt ?? this.refusal?.retryAt ?? Date.now() + Math.min(FIRST_PAUSE * 2 ** (count - 1), LONGEST_PAUSE);
    this.#state = { refusal, until: Math.max(named, this.#state?.until ?? 0), count };
    for (const store of this.stores) store.set('pause', this.service, toBytes(this.#state), this.#state.until);
  }

  #note<T extends object>(result: T | Failure): T | Failure {
    if (failed(result) && isRefusal(result)) {
      this.start(result);
      return this.refusal ?? result;
    }
    const wasAsked = !(failed(result) && result.failure === 'allowance-spent');
    if (wasAsked && !this.refusal) this.#state = undefined;
    return result;
  }

  async #learnFrom(store: Store): Promise<void> {
    const theirs = fromBytes<State>(await store.get('pause', this.service));
    if (theirs && theirs.until > Math.max(Date.now(), this.#state?.until ?? 0)) this.#state = theirs;
  }
}
