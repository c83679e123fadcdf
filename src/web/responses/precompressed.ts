import { hash } from 'node:crypto';
import { brotliCompressSync, brotliDecompressSync, constants, gzipSync } from 'node:zlib';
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

const accepts = (encoding: Encoding): RegExp => new RegExp(`\\b${encoding}\\b(?! *; *q=0(?:\\.0*)? *(?:,|$))`, 'i');
const ACCEPTS_BROTLI = accepts('br');
const ACCEPTS_GZIP = accepts('gzip');

/** Half the work of quality 2, for about 300 bytes more on a usual page. */
const FAST_BROTLI = 1;
/** Above this size, gzip's default level would block other readers. */
const LONG_TEXT_BYTES = 100_000;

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

    const encoding = negotiate(c.req.header('accept-encoding') ?? '');
    if (encoding !== 'identity') allHeaders['content-encoding'] = encoding;
    this.#encoded[encoding] ??= this.#encode(encoding);
    return sendBytes(c, this.#encoded[encoding], allHeaders);
  }

  #encode(encoding: Encoding): Uint8Array {
    const plain = brotliDecompressSync(this.#encoded.br);
    const level = plain.length > LONG_TEXT_BYTES ? constants.Z_BEST_SPEED : constants.Z_DEFAULT_COMPRESSION;
    return withOwnBuffer(encoding === 'gzip' ? gzipSync(plain, { level }) : plain);
  }
}

function negotiate(acceptEncoding: string): Encoding {
  if (ACCEPTS_BROTLI.test(acceptEncoding)) return 'br';
  return ACCEPTS_GZIP.test(acceptEncoding) ? 'gzip' : 'identity';
}
