import type { Reservation } from '../../util/memory-budget.ts';
import { MINUTE } from '../../util/units.ts';
import type { Context } from '../context.ts';
import type { HeaderFields } from './headers.ts';

/** This is enough for the largest export at 0.5 Mbit/s. */
const MAX_SENDING_MS = 12 * MINUTE;

/** As `c.body`, but a response to HEAD states the length too. */
export function sendBytes(c: Context, bytes: Uint8Array, headers: HeaderFields): Response {
  return c.body(bytes as Uint8Array<ArrayBuffer>, 200, { ...headers, 'content-length': String(bytes.length) });
}

/** Releases the reservation when the reader has the whole response, has left, or has taken too long. */
export function releaseWhenSent(c: Context, reservation: Reservation): void {
  if (!c.env || c.env.incoming.socket.destroyed) {
    reservation.release();
    return;
  }
  const { socket } = c.env.incoming;
  const deadline = setTimeout(() => socket.destroy(), MAX_SENDING_MS);
  const release = (): void => {
    clearTimeout(deadline);
    socket.off('close', release);
    reservation.release();
  };
  c.env.outgoing.once('finish', release);
  socket.once('close', release);
}
