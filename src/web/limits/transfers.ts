import type { Socket } from 'node:net';
import type { Config } from '../../config/settings.ts';
import { MAX_BUFFERED_BYTES } from '../../images/download.ts';
import type { TransferTurns } from '../../images/large-image.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { NO_WAIT, type Turn, type TurnLimits, TurnQueue } from '../../util/turn-queue.ts';
import { MINUTE } from '../../util/units.ts';
import type { Context } from '../context.ts';
import { clientIdOf } from './client.ts';

const MAX_WAIT_MS = 5 * MINUTE;
/** This is enough for the largest export at 0.5 Mbit/s. */
const MAX_SENDING_MS = 12 * MINUTE;

/** A stalled stream holds about 4 MB of the kernel's buffers. */
const STREAMS: TurnLimits = {
  running: { total: 64, perClient: 16 },
  waiting: { total: 512, perClient: 128 },
  maxWaitMs: MAX_WAIT_MS,
};
/** A book is held in memory whole, and has up to 40 MB. */
const BUFFERS: TurnLimits = {
  running: { total: 3, perClient: 2 },
  waiting: { total: 64, perClient: 16 },
  maxWaitMs: MAX_WAIT_MS,
};

export interface Transfer extends TransferTurns {
  /** Aborted when the reader has the whole response, has left, or has taken too long. */
  signal: AbortSignal;
}

/** Bounds the memory of large responses, by making them take turns. */
export class Transfers {
  readonly #streams = new TurnQueue(STREAMS);
  readonly #buffers = new TurnQueue(BUFFERS);

  constructor(private readonly config: Config) {}

  begin(c: Context): Transfer {
    const ending = new AbortController();
    const { signal } = ending;
    if (!c.env) return { signal, stream: NO_WAIT, buffer: NO_WAIT };

    // The socket is watched too, since a pipelined response that never began emits nothing.
    const { socket } = c.env.incoming;
    const end = (): void => ending.abort();
    c.env.outgoing.once('finish', end);
    socket.once('close', end);
    signal.addEventListener('abort', () => socket.off('close', end));
    if (socket.destroyed) end();

    const clientId = clientIdOf(c, this.config);
    return {
      signal,
      stream: withSocketTimeouts(this.#streams.turnFor(clientId, signal), socket, signal),
      buffer: withSocketTimeouts(this.#buffers.turnFor(clientId, signal), socket, signal),
    };
  }

  /**
   * For a response whose size is known only once it is made, such as a page with a notebook's pictures. A large one is
   * sent under a stream's turn. If it has to wait for that, it is dropped and made again, so that waiting costs no memory.
   */
  async makeUnderTurnIfLarge<T extends object>(
    c: Context,
    make: () => Promise<T | Failure>,
    bytesOf: (made: T) => number,
  ): Promise<T | Failure> {
    let made: T | Failure | undefined = await make();
    if (isFailure(made) || bytesOf(made) <= MAX_BUFFERED_BYTES) return made;
    const { stream: turn } = this.begin(c);
    if (turn.tryTake()) return made;

    made = undefined;
    const refusal = await turn.take();
    return refusal ? refusal : make();
  }
}

/** A socket is idle through no fault of its own while it waits. Once it has the turn, it may keep it only so long. */
function withSocketTimeouts(turn: Turn, socket: Socket, signal: AbortSignal): Turn {
  function startDeadline(): void {
    const deadline = setTimeout(() => socket.destroy(), MAX_SENDING_MS).unref();
    signal.addEventListener('abort', () => clearTimeout(deadline));
  }
  return {
    tryTake() {
      const isTaken = turn.tryTake();
      if (isTaken) startDeadline();
      return isTaken;
    },
    async take() {
      const idleTimeoutMs = socket.timeout ?? 0;
      socket.setTimeout(0);
      const refusal = await turn.take();
      socket.setTimeout(idleTimeoutMs);
      if (!refusal) startDeadline();
      return refusal;
    },
  };
}
