import type { Failure } from './failure.ts';
import { busy } from './queue.ts';
import { SECOND } from './units.ts';

/** One request's turn. Once taken, it is held until the request ends. */
export interface Turn {
  /** Takes the turn only if there is no need to wait. */
  tryTake(): boolean;
  /** Waits for the turn. Resolves to a failure if the queue is full, the wait is too long, or the request has ended. */
  take(): Promise<Failure | undefined>;
}

/** For work that needs no turn, or already has one. */
export const NO_WAIT: Turn = { tryTake: () => true, take: async () => undefined };

interface Limit {
  total: number;
  perClient: number;
}

export interface TurnLimits {
  running: Limit;
  waiting: Limit;
  maxWaitMs: number;
}

interface Request {
  client: string;
  /** Aborted when the request ends. */
  signal: AbortSignal;
}

/** Gives out turns first come, first served, except that a client who has its share is passed over. */
export class TurnQueue {
  readonly #running = new Set<Request>();
  /** With the function that ends each one's wait. */
  readonly #waiting = new Map<Request, (failure?: Failure) => void>();

  constructor(private readonly limits: TurnLimits) {}

  turnFor(client: string, signal: AbortSignal): Turn {
    const request = { client, signal };
    return { tryTake: () => this.#tryStart(request), take: () => this.#wait(request) };
  }

  #tryStart(request: Request): boolean {
    if (request.signal.aborted || exceededLimit(this.#running, request, this.limits.running)) return false;
    this.#running.add(request);
    request.signal.addEventListener('abort', () => this.#finish(request));
    return true;
  }

  async #wait(request: Request): Promise<Failure | undefined> {
    if (this.#tryStart(request)) return undefined;
    const exceeded = exceededLimit(this.#waiting.keys(), request, this.limits.waiting);
    if (exceeded === 'perClient') return { failure: 'image-limit', retryAt: Date.now() + 10 * SECOND };
    if (exceeded || request.signal.aborted) return busy();

    return new Promise((resolve) => {
      const endWait = (failure?: Failure): void => {
        clearTimeout(timer);
        this.#waiting.delete(request);
        resolve(failure);
      };
      const timer = setTimeout(() => endWait(busy()), this.limits.maxWaitMs);
      request.signal.addEventListener('abort', () => endWait(busy()));
      this.#waiting.set(request, endWait);
    });
  }

  #finish(request: Request): void {
    this.#running.delete(request);
    for (const [next, endWait] of this.#waiting) {
      if (this.#tryStart(next)) endWait();
    }
  }
}

/** The limit that one more request would exceed. */
function exceededLimit(requests: Iterable<Request>, { client }: Request, limit: Limit): keyof Limit | undefined {
  const all = [...requests];
  if (all.filter((other) => other.client === client).length >= limit.perClient) return 'perClient';
  return all.length >= limit.total ? 'total' : undefined;
}
