import { errors } from 'undici';
import { errorCode } from '../util/error-code.ts';
import type { Failure } from '../util/failure.ts';

/** Classifies an error from a socket, undici or zlib. */
export function networkFailure(error: unknown): Failure {
  const code = errorCode(error);
  if (code && /TIMEOUT|ETIMEDOUT/.test(code)) return { failure: 'timeout', detail: code };
  const wasCutOff = code && /^(?:UND_ERR_SOCKET|UND_ERR_RES_|ECONNRESET|HPE_|Z_)/.test(code);
  return { failure: wasCutOff ? 'broken' : 'unreachable', detail: code };
}

/** Whether the server may have closed a keep-alive connection just as we reused it. */
export function isClosedKeepAlive(error: unknown): boolean {
  if (error instanceof errors.SocketError) return (error.socket?.bytesRead ?? 0) > 0;
  return /^(?:ECONNRESET|EPIPE)$/.test(errorCode(error) ?? '');
}
