import type { Context } from '../context.ts';
import type { HeaderFields } from './headers.ts';

/** As `c.body`, but a response to HEAD states the length too. */
export function sendBytes(c: Context, bytes: Uint8Array, headers: HeaderFields): Response {
  return c.body(bytes as Uint8Array<ArrayBuffer>, 200, { ...headers, 'content-length': String(bytes.length) });
}
