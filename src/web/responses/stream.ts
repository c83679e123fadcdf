import type { BodyReader } from '../../upstream/body-reader.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import type { Context } from '../context.ts';
import type { HeaderFields } from './headers.ts';

interface StreamOptions {
  headers: HeaderFields;
  /** Aborted when the response has ended, in any way. */
  signal: AbortSignal;
  onCut(failure: Failure): void;
}

/** Passes on an upstream body, as fast as the reader takes it. If the body is cut off, so is the reader's connection. */
export function sendStream(c: Context, body: BodyReader, { headers, signal, onCut }: StreamOptions): Response {
  if (signal.aborted) body.close();
  signal.addEventListener('abort', () => body.close());

  async function pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    const chunk = await body.read();
    if (signal.aborted) return;
    if (chunk && !isFailure(chunk)) return controller.enqueue(chunk);
    if (chunk) {
      onCut(chunk);
      resetConnection(c);
    }
    controller.close();
  }
  return c.body(new ReadableStream({ pull }), 200, { ...headers, ...contentLength(body.declaredBytes) });
}

export function contentLength(bytes: number | undefined): HeaderFields {
  return bytes === undefined ? {} : { 'content-length': String(bytes) };
}

/** Over HTTP/1.0 an orderly close marks the end of a body, so only a reset says that it is incomplete. */
function resetConnection(c: Context): void {
  const socket = c.env?.incoming.socket;
  const isTcp = socket?.remoteAddress !== undefined;
  if (isTcp) socket.resetAndDestroy();
  else socket?.destroy();
}
