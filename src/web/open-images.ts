import type { Failure } from '../base/failure.ts';
import { busy } from '../base/queue.ts';
import { SECOND } from '../base/units.ts';

const SLOTS = 512;
const SLOTS_PER_CLIENT = 128;
/** An image that is held whole takes a slot for each of these. A smaller one is gone with one write, and takes none. */
export const SLOT_BYTES = 384 * 1024;

interface Holdings {
  slots: number;
  /** How many of the client's requests hold each thing. */
  holders: Map<unknown, number>;
}

/** Bounds the images that are on their way in or out, and gives no client more than a share of them. */
export class OpenImages {
  readonly #clients = new Map<string, Holdings>();
  #slots = 0;

  /** Returns a function that lets go. A client's requests for the same `thing` count once. */
  hold(client: string, thing: unknown, bytes = 0): (() => void) | Failure {
    const own = this.#clients.get(client) ?? { slots: 0, holders: new Map<unknown, number>() };
    const slots = Math.max(1, Math.ceil(bytes / SLOT_BYTES));
    if (!own.holders.has(thing)) {
      if (own.slots + slots > SLOTS_PER_CLIENT) return { failure: 'image-limit', retryAt: Date.now() + 10 * SECOND };
      if (this.#slots + slots > SLOTS) return busy();
    }
    const count = (change: number): void => {
      const before = own.holders.get(thing) ?? 0;
      if (before + change > 0) own.holders.set(thing, before + change);
      else own.holders.delete(thing);
      if (before > 0 && before + change > 0) return;
      own.slots += change * slots;
      this.#slots += change * slots;
      if (own.slots > 0) this.#clients.set(client, own);
      else this.#clients.delete(client);
    };
    count(1);
    return () => count(-1);
  }
}
