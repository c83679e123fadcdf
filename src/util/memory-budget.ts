import type { Failure } from './failure.ts';
import { busy } from './queue.ts';
import { MEGABYTE, SECOND } from './units.ts';

const TOTAL_BYTES = 72 * MEGABYTE;
/** The largest export must fit. */
const BYTES_PER_CLIENT = 48 * MEGABYTE;
/** A buffer up to this size is neither counted nor refused, so that large files cannot crowd out ordinary images. */
export const SMALL_BUFFER_BYTES = 2 * MEGABYTE;

/** One user's part of the budget. It starts empty. */
export interface Reservation {
  /** Returns a failure, and keeps its old size, if the new one does not fit. */
  resize(bytes: number): Failure | undefined;
  /** Reserves room for a buffer, or else returns the one that is already held under this key, which costs nothing. */
  share(key: string, buffer: Uint8Array): Uint8Array | Failure;
  release(): void;
}

interface Hold {
  client: string | undefined;
  bytes: number;
  key?: string;
  buffer?: Uint8Array;
}

/** Bounds the memory of large buffers: downloads, and the images and exports that are not yet sent. Nothing waits for it. */
export class MemoryBudget {
  /** By the reservation that each belongs to. */
  readonly #holds = new Map<Reservation, Hold>();

  constructor(private readonly totalBytes = TOTAL_BYTES) {}

  /** A reservation for a `client` also counts against that client's share. */
  reserve(client?: string): Reservation {
    const reservation: Reservation = {
      resize: (bytes) => this.#replace(reservation, { client, bytes }),
      share: (key, own) => {
        const buffer = [...this.#holds.values()].find((hold) => hold.key === key)?.buffer ?? own;
        return this.#replace(reservation, { client, bytes: buffer.length, key, buffer }) ?? buffer;
      },
      release: () => void this.#holds.delete(reservation),
    };
    return reservation;
  }

  #replace(reservation: Reservation, hold: Hold): Failure | undefined {
    if (hold.bytes <= SMALL_BUFFER_BYTES) {
      this.#holds.delete(reservation);
      return undefined;
    }
    const holds = [...new Map(this.#holds).set(reservation, hold).values()];
    const isOverShare = hold.client && sizeOf(holds.filter(({ client }) => client === hold.client)) > BYTES_PER_CLIENT;
    if (isOverShare) return { failure: 'image-limit', retryAt: Date.now() + 10 * SECOND };
    if (sizeOf(holds) > this.totalBytes) return busy();
    this.#holds.set(reservation, hold);
    return undefined;
  }
}

/** A shared buffer counts once. */
function sizeOf(holds: Hold[]): number {
  const distinct = new Map(holds.map((hold) => [hold.buffer ?? hold, hold.bytes]));
  return [...distinct.values()].reduce((sum, bytes) => sum + bytes, 0);
}
