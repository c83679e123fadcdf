// Every response is made here, so that each has the security headers.
import { pipeline } from 'node:stream/promises';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import type { Context } from '../context.ts';
import type { HeaderFields } from './headers.ts';
import { SECURITY_HEADERS } from './security-headers.ts';

/** Later sets of headers override earlier ones. */
export function respond(status: number, body: Uint8Array | null, ...headerSets: HeaderFields[]): Response {
  const headers = mergeHeaders(headerSets);
  // The adapter would leave this out of a HEAD response.
  if (body) headers['content-length'] = String(body.length);
  return new Response(body as Uint8Array<ArrayBuffer> | null, { status, headers });
}

/** Resolves when the reader has the whole body, or has left. */
export async function respondWithStream(
  { env: { incoming, outgoing } }: Context,
  chunks: Iterable<Uint8Array> | AsyncIterable<Uint8Array>,
  headers: HeaderFields,
  signal?: AbortSignal,
): Promise<Response> {
  if (incoming.method === 'HEAD' || outgoing.destroyed) return respond(200, null, headers);
  // If either side fails, both are destroyed, so that part of a body never passes for the whole.
  await pipeline(chunks, outgoing.writeHead(200, mergeHeaders([headers])), { signal }).catch(() => {});
  return RESPONSE_ALREADY_SENT;
}

function mergeHeaders(headerSets: HeaderFields[]): HeaderFields {
  return Object.assign({}, SECURITY_HEADERS, ...headerSets);
}
