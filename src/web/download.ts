import { pipeline } from 'node:stream/promises';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { MINUTE } from '../base/units.ts';
import { contentDisposition } from '../export/file-name.ts';
import type { ExportedFile } from '../exporter.ts';
import type { Context } from './context.ts';
import { FOR_THIS_READER, SECURITY_HEADERS, UNLISTED } from './headers.ts';

/** The file counts against everyone's budget until then. It is enough for the largest at half a megabit. */
const MAX_SENDING_MS = 12 * MINUTE;

/** Resolves when the reader has the file, or has left. */
export async function sendFile(
  { env: { incoming, outgoing } }: Context,
  { name, type, chunks, length }: ExportedFile,
): Promise<Response> {
  const naming = {
    'content-type': type,
    'content-length': String(length),
    'content-disposition': contentDisposition(name),
  };
  const headers = { ...SECURITY_HEADERS, ...UNLISTED, ...FOR_THIS_READER, ...naming };
  if (incoming.method === 'HEAD' || outgoing.destroyed) return new Response(null, { headers });
  await pipeline(chunks, outgoing.writeHead(200, headers), { signal: AbortSignal.timeout(MAX_SENDING_MS) }).catch(
    () => {},
  );
  return RESPONSE_ALREADY_SENT;
}
