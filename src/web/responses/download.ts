import type { ExportedFile } from '../../export/exporter.ts';
import { contentDisposition } from '../../export/file-name.ts';
import { MINUTE } from '../../util/units.ts';
import type { Context } from '../context.ts';
import { CACHE_PRIVATE, NOINDEX } from './headers.ts';
import { respondWithStream } from './respond.ts';

/** A file counts against the shared export budget until it is sent. This is enough for the largest at 0.5 Mbit/s. */
const MAX_SENDING_MS = 12 * MINUTE;

/** Resolves when the reader has the file, or has left. */
export function sendFile(c: Context, { name, type, bytes }: ExportedFile): Promise<Response> {
  const headers = {
    ...NOINDEX,
    ...CACHE_PRIVATE,
    'content-type': type,
    'content-length': String(bytes.length),
    'content-disposition': contentDisposition(name),
  };
  return respondWithStream(c, [bytes], headers, AbortSignal.timeout(MAX_SENDING_MS));
}
