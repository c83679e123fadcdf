import type { CacheBackend } from '../cache/backend.ts';
import { asBuffer } from '../util/bytes.ts';
import { type Failure, isAbsence, isFailure, isRefusal, isServiceFailure, publishedKind } from '../util/failure.ts';
import { DAY, MINUTE } from '../util/units.ts';

const FIRST_OPEN_MS = MINUTE;
const MAX_OPEN_AFTER_REFUSAL_MS = 30 * MINUTE;
const MAX_OPEN_AFTER_ERRORS_MS = 4 * MINUTE;
const MAX_FAILING_KEYS = 100;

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
  storageKey: string;
  backends: CacheBackend[];
  /** How many different keys must fail in a row to open it. A clear refusal opens it at once. */
  failureThreshold: number;
}

/**
 * Stops requests to a service that refuses or keeps failing. When the time is up it is half-open: one request probes
 * the service, and the others wait for it. A refusal is stored, for other replicas and restarts. Errors are not, since
 * this host may be at fault.
 */
export class CircuitBreaker {
  /** Set while the breaker is open or half-open. */
  #state: OpenState | undefined;
  #probe: Promise<unknown> | undefined;
  /** The keys that have failed since the last good response. */
  readonly #failingKeys = new Set<string>();

  constructor(private readonly options: BreakerOptions) {}

  /** What a request fails with while the breaker is open. */
  get openFailure(): Failure | undefined {
    const state = this.#state;
    return state && isOpen(state) ? { ...state.refusal, retryAt: state.until } : undefined;
  }

  /** As `openFailure`, after looking for a refusal that another process has stored. */
  async check(): Promise<Failure | undefined> {
    const stored = this.openFailure ? undefined : await this.#readStoredRefusal();
    if (stored && !this.openFailure) this.#state = stored;
    return this.openFailure;
  }

  /** A rate limit ends when its time is up. Any other refusal lasts until a good response. */
  async isRefused(): Promise<boolean> {
    await this.check();
    const state = this.#state;
    if (!state || !isRefusal(state.refusal)) return false;
    return state.refusal.failure !== 'rate-limit' || isOpen(state);
  }

  async run<T extends object>(key: string, request: () => Promise<T | Failure>): Promise<T | Failure> {
    // This is `if` and not `while`. A probe can fail without opening the breaker again, and the waiting requests would
    // then take turns as the probe, each for a whole time-out.
    if (this.#probe) await this.#probe;
    const { openFailure } = this;
    if (openFailure) return openFailure;

    const attempt = request().then((result) => this.#record(key, result));
    const isProbe = this.#state && !this.#probe;
    if (isProbe) {
      this.#probe = Promise.allSettled([attempt]).then(() => {
        this.#probe = undefined;
      });
    }
    return attempt;
  }

  /** Opens until the time that the service named, or else for twice as long as last time. */
  open(failure: Failure): void {
    const refusal = { ...failure, failure: publishedKind(failure) };
    if (this.#state && isOpen(this.#state)) {
      // This request was in flight when the breaker opened, so it is no reason to double the time.
      this.#state = { ...this.#state, refusal, until: Math.max(this.#state.until, failure.retryAt ?? 0) };
    } else {
      const count = (this.#state?.count ?? 0) + 1;
      this.#state = { refusal, count, until: failure.retryAt ?? Date.now() + backoffMs(failure, count) };
    }
    if (isRefusal(failure)) this.#store(this.#state);
  }

  #record<T extends object>(key: string, result: T | Failure): T | Failure {
    if (!isFailure(result) || isAbsence(result) || result.failure === 'too-large') {
      this.#recordSuccess();
      return result;
    }
    if (!isServiceFailure(result) || result.failure === 'option-failed') return result;

    // A bare 403 may be about the one thing that was requested, so it is counted like an error.
    const isClearRefusal = isRefusal(result) && result.failure !== 'bare-403';
    const reachesThreshold = this.#countFailure(key) && !this.openFailure;
    if (!isClearRefusal && !reachesThreshold) return result;
    this.open(result);
    return this.openFailure ?? result;
  }

  #recordSuccess(): void {
    this.#failingKeys.clear();
    // The response to a request that was sent before the breaker opened does not close it.
    if (!this.openFailure) this.#state = undefined;
  }

  /** Returns whether enough keys have now failed. A key counts once, so one that always fails opens nothing. */
  #countFailure(key: string): boolean {
    const keys = this.#failingKeys;
    if (keys.has(key)) return false;
    if (keys.size < MAX_FAILING_KEYS) keys.add(key);
    return keys.size >= this.options.failureThreshold;
  }

  #store(state: OpenState): void {
    const { backends, storageKey } = this.options;
    const expiry = { staleAt: state.until, expiresAt: state.until };
    for (const backend of backends) backend.set('pause', storageKey, Buffer.from(JSON.stringify(state)), expiry);
  }

  async #readStoredRefusal(): Promise<OpenState | undefined> {
    const { backends, storageKey } = this.options;
    const stored = await Promise.all(backends.map((backend) => backend.get('pause', storageKey)));
    return stored
      .filter((bytes) => bytes instanceof Uint8Array)
      .map((bytes): OpenState => JSON.parse(asBuffer(bytes).toString()))
      .find(isOpen);
  }
}

function backoffMs(failure: Failure, timesOpened: number): number {
  const maxMs = isRefusal(failure) ? MAX_OPEN_AFTER_REFUSAL_MS : MAX_OPEN_AFTER_ERRORS_MS;
  return Math.min(FIRST_OPEN_MS * 2 ** (timesOpened - 1), maxMs);
}

/** No breaker opens for more than a day, so a later date was written by a wrong clock. */
function isOpen({ until }: OpenState): boolean {
  const remainingMs = until - Date.now();
  return remainingMs > 0 && remainingMs <= DAY + MINUTE;
}
