import { hash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { brotliCompressSync, brotliDecompressSync, constants, gzipSync } from 'node:zlib';
import { withUtf8 } from '../base/utf8.ts';
import { type HeaderFields, SECURITY_HEADERS } from './headers.ts';

type Encoding = 'br' | 'gzip' | 'identity';

interface Form {
  body: Uint8Array<ArrayBuffer>;
  init: { status: number; headers: HeaderFields };
}

const accepts = (encoding: Encoding): RegExp => new RegExp(`\\b${encoding}\\b(?! *; *q=0(?:\\.0*)? *(?:,|$))`, 'i');
const [ACCEPTS_BROTLI, ACCEPTS_GZIP] = [accepts('br'), accepts('gzip')];

/** Half the work of quality 2, for about 300 bytes more on a usual page. */
const BROTLI_QUALITY = 1;
/** The headers and objects of one form. */
const FORM_OVERHEAD = 600;

/** A finished response that can be sent again for almost nothing. Text is held as Brotli, and recoded on demand. */
export class Page {
  readonly #status: number;
  readonly #headers: HeaderFields;
  readonly #etag: string;
  readonly #forms: Partial<Record<Encoding, Form>> = {};
  readonly #original: Form;
  readonly #isText: boolean;
  /** What it holds in memory. This grows when a new encoding is asked for. */
  bytes = 0;

  constructor(content: string | Uint8Array, headers: HeaderFields, status = 200) {
    const body = typeof content === 'string' ? withUtf8(content, brotli) : content;
    this.#isText = typeof content === 'string';
    this.#status = status;
    this.#etag = `"${hash('sha1', body, 'base64url')}"`;
    this.#headers = { etag: `W/${this.#etag}`, vary: 'Accept-Encoding', ...SECURITY_HEADERS, ...headers };
    this.#original = this.#add(this.#isText ? 'br' : 'identity', body);
  }

  /** Headers are passed as a plain object, which the server writes without building a `Headers`. */
  respond(request: IncomingHttpHeaders): Response {
    if (this.#status === 200 && request['if-none-match']?.includes(this.#etag)) {
      return new Response(null, { status: 304, headers: this.#headers });
    }
    const encoding = this.#isText ? encodingFor(request['accept-encoding'] ?? '') : 'identity';
    const { body, init } = this.#forms[encoding] ?? this.#recode(encoding);
    return new Response(body, init);
  }

  #recode(encoding: Encoding): Form {
    const plain = brotliDecompressSync(this.#original.body);
    return this.#add(encoding, encoding === 'gzip' ? gzipSync(plain) : plain);
  }

  #add(encoding: Encoding, bytes: Uint8Array): Form {
    const headers: HeaderFields = { 'content-length': String(bytes.length), ...this.#headers };
    if (encoding !== 'identity') headers['content-encoding'] = encoding;
    // Copied, because zlib returns a view of a larger buffer, which would stay alive uncounted.
    const form = { body: new Uint8Array(bytes), init: { status: this.#status, headers } };
    this.#forms[encoding] = form;
    this.bytes += bytes.length + FORM_OVERHEAD;
    return form;
  }
}

function encodingFor(accepted: string): Encoding {
  return ACCEPTS_BROTLI.test(accepted) ? 'br' : ACCEPTS_GZIP.test(accepted) ? 'gzip' : 'identity';
}

function brotli(bytes: Uint8Array): Buffer {
  return brotliCompressSync(bytes, {
    params: { [constants.BROTLI_PARAM_QUALITY]: BROTLI_QUALITY, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length },
  });
}
