import type { CacheBackend } from '../cache/backend.ts';
import { asBuffer } from '../util/bytes.ts';
import { type Failure, isAbsence, isFailure, isRefusal, isServiceFailure } from '../util/failure.ts';
import { DAY, MINUTE } from '../util/units.ts';

const FIRST_OPEN_MS = MINUTE;
const MAX_OPEN_AFTER_REFUSAL_MS = 30 * MINUTE;
const MAX_OPEN_AFTER_ERRORS_MS = 4 * MINUTE;
const MAX_FAILING_SUBJECTS = 100;

/** This is stored as JSON, and older replicas read it, so its fields keep their names. */
interface OpenState {
  /** The failure that opened the breaker. */
  refusal: Failure;
  until: number;
  /** How many times in a row it has opened. */
  count: number;
}

export interface BreakerOptions {
  /** The key under which its state is stored. */
  key: string;
  backends: CacheBackend[];
  /** How many different subjects must fail in a row to open it. A clear refusal opens it at once. */
  failureThreshold: number;
}

/**
 * Stops requests to a service that refuses or keeps failing. When the time is up it is half-open: one request probes
 * the service. A refusal is stored, for other replicas and restarts. Errors are not, since this host may be at fault.
 */
export class CircuitBreaker {
  /** Set while the breaker is open or half-open. */
  #state: OpenState | undefined;
  #probe: Promise<unknown> | undefined;
  /** What has failed since the last good response. */
  readonly #failingSubjects = new Set<string>();

  constructor(private readonly options: BreakerOptions) {}

  /** What a request fails with while the breaker is open. */
  get openFailure(): Failure | undefined {
    const state = this.#state;
    return state && isOpen(state) ? { ...state.refusal, retryAt: state.until } : undefined;
  }

  /** As `openFailure`, after looking for a refusal that another process has stored. */
  async check(): Promise<Failure | undefined> {
    for (const backend of this.options.backends) {
      if (this.openFailure) break;
      const bytes = await backend.get('pause', this.options.key);
      const stored: OpenState | undefined =
        bytes instanceof Uint8Array ? JSON.parse(asBuffer(bytes).toString()) : undefined;
      if (stored && isOpen(stored) && !this.openFailure) this.#state = stored;
    }
    return this.openFailure;
  }

  /** `subject` is the thing requested. One subject that always fails never opens the breaker. */
  async run<T extends object>(subject: string, request: () => Promise<T | Failure>): Promise<T | Failure> {
    while (this.#probe) {
      // A refusal comes quickly, but a failing service may keep the probe waiting for the whole time-out.
      if (this.#state && !isRefusal(this.#state.refusal)) return this.#state.refusal;
      await this.#probe;
    }
    const { openFailure } = this;
    if (openFailure) return openFailure;

    const attempt = request().then((result) => this.#record(subject, result));
    if (this.#state) {
      const endProbe = (): void => {
        this.#probe = undefined;
      };
      this.#probe = attempt.then(endProbe, endProbe);
    }
    return attempt;
  }

  /** Opens until the time that the service named, or else for twice as long as last time. */
  open(failure: Failure): void {
    const openUntil = this.openFailure?.retryAt;
    // Requests that were in flight together fail together, and count as opening it once.
    const count = (this.#state?.count ?? 0) + (openUntil ? 0 : 1);
    const maxMs = isRefusal(failure) ? MAX_OPEN_AFTER_REFUSAL_MS : MAX_OPEN_AFTER_ERRORS_MS;
    const backoffMs = Math.min(FIRST_OPEN_MS * 2 ** (count - 1), maxMs);
    const until = openUntil ? Math.max(openUntil, failure.retryAt ?? 0) : (failure.retryAt ?? Date.now() + backoffMs);
    this.#state = { refusal: failure, until, count };
    if (!isRefusal(failure)) return;

    const bytes = Buffer.from(JSON.stringify(this.#state));
    for (const backend of this.options.backends) {
      backend.set('pause', this.options.key, bytes, { staleAt: until, expiresAt: until });
    }
  }

  #record<T extends object>(subject: string, result: T | Failure): T | Failure {
    if (!isFailure(result) || isAbsence(result) || result.failure === 'too-large') {
      this.#recordSuccess();
      return result;
    }
    // Our own limits say nothing about the service.
    if (!isServiceFailure(result)) return result;

    const isClearRefusal = isRefusal(result) && !result.isAmbiguous;
    const reachesThreshold = this.#recordFailure(subject) && !this.openFailure;
    if (!isClearRefusal && !reachesThreshold) return result;
    this.open(result);
    return this.openFailure ?? result;
  }

  #recordSuccess(): void {
    this.#failingSubjects.clear();
    // The response to a request that was sent before the breaker opened does not close it.
    if (!this.openFailure) this.#state = undefined;
  }

  /** Returns whether this subject is a new one, and enough have now failed. */
  #recordFailure(subject: string): boolean {
    const subjects = this.#failingSubjects;
    if (subjects.has(subject)) return false;
    if (subjects.size < MAX_FAILING_SUBJECTS) subjects.add(subject);
    return subjects.size >= this.options.failureThreshold;
  }
}

/** No breaker opens for more than a day, so a later date was written by a wrong clock. */
function isOpen({ until }: OpenState): boolean {
  const remainingMs = until - Date.now();
  return remainingMs > 0 && remainingMs <= DAY + MINUTE;
}
