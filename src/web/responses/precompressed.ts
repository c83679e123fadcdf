import { hash } from 'node:crypto';
import { brotliCompressSync, brotliDecompressSync, constants, gzipSync } from 'node:zlib';
import { accepts } from 'hono/accepts';
import { withOwnBuffer } from '../../util/bytes.ts';
import type { Context } from '../context.ts';
import { sendBytes } from './bytes.ts';
import type { HeaderFields } from './headers.ts';

type Encoding = 'br' | 'gzip' | 'identity';

/** Text as Brotli. It is plain data, so a worker thread can make it. */
export interface CompressedText {
  brotli: Uint8Array;
  plainLength: number;
}

/** Half the work of quality 2, for about 300 bytes more on a usual page. */
const FAST_BROTLI = 1;

export function compress(text: string, quality = FAST_BROTLI): CompressedText {
  const bytes = Buffer.from(text);
  const params = { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length };
  return { brotli: withOwnBuffer(brotliCompressSync(bytes, { params })), plainLength: bytes.length };
}

/** A text that is sent many times, with an ETag. Encodings other than Brotli are made on their first request. */
export class PrecompressedBody {
  /** About what it takes in memory once it has every encoding. */
  readonly bytes: number;
  readonly #etag: string;
  readonly #encoded: Partial<Record<Encoding, Uint8Array>> & { br: Uint8Array };

  constructor({ brotli, plainLength }: CompressedText) {
    this.bytes = 2 * brotli.length + plainLength;
    this.#etag = `"${hash('sha1', brotli, 'base64url')}"`;
    this.#encoded = { br: brotli };
  }

  send(c: Context, headers: HeaderFields): Response {
    const allHeaders: HeaderFields = { ...headers, etag: `W/${this.#etag}`, vary: 'Accept-Encoding' };
    if (c.req.header('if-none-match')?.includes(this.#etag)) return c.body(null, 304, allHeaders);

    const encoding = negotiate(c);
    if (encoding !== 'identity') allHeaders['content-encoding'] = encoding;
    this.#encoded[encoding] ??= this.#encode(encoding);
    return sendBytes(c, this.#encoded[encoding], allHeaders);
  }

  #encode(encoding: Encoding): Uint8Array {
    const plain = brotliDecompressSync(this.#encoded.br);
    return withOwnBuffer(encoding === 'gzip' ? gzipSync(plain, { level: constants.Z_BEST_SPEED }) : plain);
  }
}

/** Browsers list gzip before Brotli, so our own order decides. */
function negotiate(c: Context): Encoding {
  const supports = ['br', 'gzip'];
  const match = (offers: { type: string; q: number }[]): string =>
    supports.find((name) => offers.some(({ type, q }) => q > 0 && type.toLowerCase() === name)) ?? 'identity';
  return accepts(c, { header: 'Accept-Encoding', supports, default: 'identity', match }) as Encoding;
}
