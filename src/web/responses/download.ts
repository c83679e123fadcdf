import { pipeline } from 'node:stream/promises';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import type { ExportedFile } from '../../export/exporter.ts';
import { contentDisposition } from '../../export/file-name.ts';
import { MINUTE } from '../../util/units.ts';
import type { Context } from '../context.ts';
import { CACHE_PRIVATE, NOINDEX } from './headers.ts';

/**
 * The file counts against the shared export budget until it is sent. This is enough for the largest at half a megabit.
 */
const MAX_SENDING_MS = 12 * MINUTE;

/** Resolves when the reader has the file, or has left. */
export async function sendFile(
  { env: { incoming, outgoing } }: Context,
  { name, type, bytes }: ExportedFile,
): Promise<Response> {
  const naming = {
    'content-type': type,
    'content-length': String(bytes.length),
    'content-disposition': contentDisposition(name),
  };
  const headers = { ...NOINDEX, ...CACHE_PRIVATE, ...naming };
  if (incoming.method === 'HEAD' || outgoing.destroyed) return new Response(null, { headers });
  await pipeline([bytes], outgoing.writeHead(200, headers), { signal: AbortSignal.timeout(MAX_SENDING_MS) }).catch(
    () => {},
  );
  return RESPONSE_ALREADY_SENT;
}
