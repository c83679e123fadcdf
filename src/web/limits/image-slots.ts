import type { Failure } from '../../util/failure.ts';
import { busy } from '../../util/queue.ts';
import { SECOND } from '../../util/units.ts';

const TOTAL_SLOTS = 512;
const SLOTS_PER_CLIENT = 128;
/** An image takes one slot for each of these. */
export const SLOT_BYTES = 384 * 1024;

/** Counts slots. An item that is added several times takes its slots once, until its last reference is removed. */
class SlotCounter {
  used = 0;
  readonly #refCounts = new Map<unknown, number>();

  fits(item: unknown, slots: number, limit: number): boolean {
    return this.#refCounts.has(item) || this.used + slots <= limit;
  }

  add(item: unknown, slots: number): void {
    const refCount = this.#refCounts.get(item) ?? 0;
    if (refCount === 0) this.used += slots;
    this.#refCounts.set(item, refCount + 1);
  }

  remove(item: unknown, slots: number): void {
    const refCount = (this.#refCounts.get(item) ?? 1) - 1;
    if (refCount > 0) {
      this.#refCounts.set(item, refCount);
      return;
    }
    this.#refCounts.delete(item);
    this.used -= slots;
  }
}

/** Bounds the memory of images that are being fetched or sent, in total and for each client. */
export class ImageSlots {
  readonly #total = new SlotCounter();
  readonly #clients = new Map<string, SlotCounter>();

  /** Returns a function that releases the slots. Requests that hold the same `item`, such as one buffer, count once. */
  acquire(client: string, item: unknown, bytes = 0): (() => void) | Failure {
    const slots = Math.max(1, Math.ceil(bytes / SLOT_BYTES));
    const own = this.#clients.get(client) ?? new SlotCounter();
    if (!own.fits(item, slots, SLOTS_PER_CLIENT)) return { failure: 'image-limit', retryAt: Date.now() + 10 * SECOND };
    if (!this.#total.fits(item, slots, TOTAL_SLOTS)) return busy();

    this.#clients.set(client, own);
    own.add(item, slots);
    this.#total.add(item, slots);
    return () => {
      own.remove(item, slots);
      this.#total.remove(item, slots);
      if (own.used === 0) this.#clients.delete(client);
    };
  }
}
