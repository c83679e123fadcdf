import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Context } from '../context.ts';
import type { HeaderFields } from './headers.ts';

/** As `c.body`, but a response to HEAD states the length too. */
export function sendBytes(
  c: Context,
  bytes: Uint8Array,
  headers: HeaderFields,
  status: ContentfulStatusCode = 200,
): Response {
  return c.body(bytes as Uint8Array<ArrayBuffer>, status, { ...headers, 'content-length': String(bytes.length) });
}
