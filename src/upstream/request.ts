// One request on the wire. undici's own time-outs do not cover a proxy that says nothing, so each has a timer of ours.
import { type Dispatcher, errors } from 'undici';
import { codeOf } from '../base/error-code.ts';
import type { Failure } from '../base/failure.ts';
import { afterWaiting } from '../base/patience.ts';
import { type Answer, type Head, header, type Stream } from './answer.ts';

export type RequestOptions = Dispatcher.DispatchOptions & { origin: string };

/** Uses undici's callbacks, since its abort signal does not end a request that is still connecting. */
export function readOnce(
  dispatcher: Dispatcher,
  options: RequestOptions,
  maxBytes: number,
  deadline: number,
): Promise<Answer | Failure> {
  return new Promise((resolve) => {
    const chunks: Buffer[] = [];
    let room = maxBytes;
    let head: Head = { status: 0, headers: {} };
    let request: Dispatcher.DispatchController | undefined;
    let isOver = false;
    const end = (result: Answer | Failure): void => {
      isOver = true;
      callOff();
      resolve(result);
    };
    const giveUp = (failure: 'timeout' | 'too-large'): void => {
      end({ failure });
      request?.abort(new Error(failure));
    };
    const callOff = afterWaiting(deadline - performance.now(), () => giveUp('timeout'));

    dispatcher.dispatch(options, {
      onRequestStart(controller) {
        request = controller;
        if (isOver) giveUp('timeout');
      },
      onResponseStart(_, status, headers) {
        head = { status, headers };
        if (Number(header(head, 'content-length')) > room) giveUp('too-large');
      },
      onResponseData(_, chunk) {
        room -= chunk.length;
        if (room < 0) giveUp('too-large');
        else chunks.push(chunk);
      },
      onResponseEnd: () => end({ status: head.status, headers: head.headers, body: joined(chunks) }),
      onResponseError: (_, error) => end({ ...failureOf(error), canRetry: head.status === 0 && wasIdleClosed(error) }),
    });
  });
}

export function streamOnce(
  dispatcher: Dispatcher,
  options: RequestOptions,
  timeoutMs: number,
): Promise<Stream | Failure> {
  return new Promise((resolve) => {
    let isLate = false;
    const callOff = afterWaiting(timeoutMs, () => {
      isLate = true;
      resolve({ failure: 'timeout' });
    });
    dispatcher.request(options, (error, { statusCode: status, headers, body }) => {
      callOff();
      if (error) return resolve({ ...failureOf(error), canRetry: wasIdleClosed(error) });
      // Destroying an unread body is reported as an error.
      body.on('error', () => {});
      if (isLate || status !== 200) body.destroy();
      resolve({ status, headers, body });
    });
  });
}

export function failureOf(error: unknown): Failure {
  const code = codeOf(error);
  if (code && /TIMEOUT|ETIMEDOUT/.test(code)) return { failure: 'timeout', detail: code };
  const wasCutOff = code && /^(?:UND_ERR_SOCKET|UND_ERR_RES_|ECONNRESET|HPE_|Z_)/.test(code);
  return { failure: wasCutOff ? 'broken' : 'unreachable', detail: code };
}

/** Whether the server may have closed a kept-alive connection just as we used it again. */
function wasIdleClosed(error: Error): boolean {
  if (error instanceof errors.SocketError) return (error.socket?.bytesRead ?? 0) > 0;
  return /^(?:ECONNRESET|EPIPE)$/.test(codeOf(error) ?? '');
}

function joined(chunks: Buffer[]): Buffer {
  return chunks[0] && chunks.length === 1 ? chunks[0] : Buffer.concat(chunks);
}
