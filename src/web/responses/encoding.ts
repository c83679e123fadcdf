import { brotliCompressSync, constants, gzipSync } from 'node:zlib';
import { accepts } from 'hono/accepts';
import { withOwnBuffer } from '../../util/bytes.ts';
import type { Context } from '../context.ts';
import type { HeaderFields } from './headers.ts';

export type Encoding = 'br' | 'gzip' | 'identity';

/** Half the work of quality 2, for about 300 bytes more on a usual page. */
const FAST_BROTLI = 1;

/** Browsers list gzip before Brotli, so our own order decides. */
export function negotiate(c: Context): Encoding {
  const supports = ['br', 'gzip'];
  const match = (offers: { type: string; q: number }[]): string =>
    supports.find((name) => offers.some(({ type, q }) => q > 0 && type.toLowerCase() === name)) ?? 'identity';
  return accepts(c, { header: 'Accept-Encoding', supports, default: 'identity', match }) as Encoding;
}

export function encode(bytes: Uint8Array, encoding: Encoding, brotliQuality = FAST_BROTLI): Uint8Array {
  if (encoding === 'identity') return withOwnBuffer(bytes);
  if (encoding === 'gzip') return withOwnBuffer(gzipSync(bytes, { level: constants.Z_BEST_SPEED }));
  const params = { [constants.BROTLI_PARAM_QUALITY]: brotliQuality, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length };
  return withOwnBuffer(brotliCompressSync(bytes, { params }));
}

export function encodingHeaders(encoding: Encoding): HeaderFields {
  const vary = 'Accept-Encoding';
  return encoding === 'identity' ? { vary } : { vary, 'content-encoding': encoding };
}
