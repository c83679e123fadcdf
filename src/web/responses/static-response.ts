import { hash } from 'node:crypto';
import { brotliCompressSync, brotliDecompressSync, constants, gzipSync } from 'node:zlib';
import { withOwnBuffer } from '../../util/bytes.ts';
import type { Context } from '../context.ts';
import type { HeaderFields } from './headers.ts';
import { respond } from './respond.ts';

type Encoding = 'br' | 'gzip' | 'identity';

const accepts = (encoding: Encoding): RegExp => new RegExp(`\\b${encoding}\\b(?! *; *q=0(?:\\.0*)? *(?:,|$))`, 'i');
const ACCEPTS_BROTLI = accepts('br');
const ACCEPTS_GZIP = accepts('gzip');

/** Half the work of quality 2, for about 300 bytes more on a usual page. */
const FAST_BROTLI = 1;
/** Above this size, gzip's best compression would block other readers. */
const LONG_TEXT_BYTES = 100_000;
/** What one encoding variant costs in memory besides its body. */
const VARIANT_OVERHEAD = 600;

export function brotli(text: string, quality = FAST_BROTLI): Uint8Array {
  const bytes = Buffer.from(text);
  return brotliCompressSync(bytes, {
    params: { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length },
  });
}

/** A response that can be sent many times. Text is held as Brotli, and other encodings are made on first request. */
export class StaticResponse {
  readonly #etag: string;
  readonly #headers: HeaderFields;
  readonly #original: Uint8Array;
  readonly #variants: Partial<Record<Encoding, Uint8Array>> = {};
  /** Its size in memory, which grows with each encoding variant. */
  bytes = 0;

  constructor(
    content: string | Uint8Array | { brotli: Uint8Array },
    headers: HeaderFields,
    private readonly status = 200,
  ) {
    if (content instanceof Uint8Array) this.#original = this.#addVariant('identity', content);
    else this.#original = this.#addVariant('br', typeof content === 'string' ? brotli(content) : content.brotli);
    this.#etag = `"${hash('sha1', this.#original, 'base64url')}"`;
    this.#headers = { ...headers, etag: `W/${this.#etag}`, vary: 'Accept-Encoding' };
  }

  /** `extraHeaders` are for this request alone. */
  send(c: Context, extraHeaders: HeaderFields = {}): Response {
    const request = c.env.incoming.headers;
    const isUnchanged = this.status === 200 && request['if-none-match']?.includes(this.#etag);
    if (isUnchanged) return respond(304, null, this.#headers, extraHeaders);

    const encoding = this.#variants.br ? negotiate(request['accept-encoding'] ?? '') : 'identity';
    const body = this.#variants[encoding] ?? this.#encode(encoding);
    const encodingHeader: HeaderFields = encoding === 'identity' ? {} : { 'content-encoding': encoding };
    return respond(this.status, body, this.#headers, extraHeaders, encodingHeader);
  }

  #encode(encoding: Encoding): Uint8Array {
    const plain = brotliDecompressSync(this.#original);
    const level = plain.length > LONG_TEXT_BYTES ? constants.Z_BEST_SPEED : constants.Z_BEST_COMPRESSION;
    return this.#addVariant(encoding, encoding === 'gzip' ? gzipSync(plain, { level }) : plain);
  }

  #addVariant(encoding: Encoding, bytes: Uint8Array): Uint8Array {
    const body = withOwnBuffer(bytes);
    this.#variants[encoding] = body;
    this.bytes += body.length + VARIANT_OVERHEAD;
    return body;
  }
}

function negotiate(acceptEncoding: string): Encoding {
  if (ACCEPTS_BROTLI.test(acceptEncoding)) return 'br';
  return ACCEPTS_GZIP.test(acceptEncoding) ? 'gzip' : 'identity';
}
