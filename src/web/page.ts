import { hash } from 'node:crypto';
import type { IncomingHttpHeaders } from 'node:http';
import { brotliCompressSync, brotliDecompressSync, constants, gzipSync } from 'node:zlib';
import { owned, withUtf8 } from '../base/utf8.ts';
import { type HeaderFields, SECURITY_HEADERS } from './headers.ts';

type Encoding = 'br' | 'gzip' | 'identity';

export interface Reply {
  status: number;
  headers: HeaderFields;
  body?: Uint8Array;
}

const accepts = (encoding: Encoding): RegExp => new RegExp(`\\b${encoding}\\b(?! *; *q=0(?:\\.0*)? *(?:,|$))`, 'i');
const [ACCEPTS_BROTLI, ACCEPTS_GZIP] = [accepts('br'), accepts('gzip')];

/** Half the work of quality 2, for about 300 bytes more on a usual page. */
const QUICK = 1;
/** Above this, gzip's best would keep other readers waiting. */
const LONG_TEXT_BYTES = 100_000;
/** The headers and objects of one form. */
const FORM_OVERHEAD = 600;

export function compressed(text: string, quality = QUICK): Uint8Array {
  return withUtf8(text, (bytes) =>
    brotliCompressSync(bytes, {
      params: { [constants.BROTLI_PARAM_QUALITY]: quality, [constants.BROTLI_PARAM_SIZE_HINT]: bytes.length },
    }),
  );
}

/** A finished response that can be sent again for almost nothing. Text is held as Brotli, and recoded on demand. */
export class Page {
  readonly #status: number;
  readonly #headers: HeaderFields;
  readonly #etag: string;
  readonly #forms: Partial<Record<Encoding, Required<Reply>>> = {};
  readonly #original: Required<Reply>;
  /** What it holds in memory. This grows when a new encoding is asked for. */
  bytes = 0;
  onGrowth?: () => void;

  constructor(content: string | Uint8Array | { brotli: Uint8Array }, headers: HeaderFields, status = 200) {
    const isBinary = content instanceof Uint8Array;
    const body = isBinary ? content : typeof content === 'string' ? compressed(content) : content.brotli;
    this.#status = status;
    this.#etag = `"${hash('sha1', body, 'base64url')}"`;
    this.#headers = { etag: `W/${this.#etag}`, vary: 'Accept-Encoding', ...SECURITY_HEADERS, ...headers };
    this.#original = this.#add(isBinary ? 'identity' : 'br', body);
  }

  replyTo(request: IncomingHttpHeaders): Reply {
    if (this.#status === 200 && request['if-none-match']?.includes(this.#etag))
      return { status: 304, headers: this.#headers };
    const encoding = this.#forms.br ? encodingFor(request['accept-encoding'] ?? '') : 'identity';
    return this.#forms[encoding] ?? this.#recode(encoding);
  }

  #recode(encoding: Encoding): Reply {
    const plain = brotliDecompressSync(this.#original.body);
    const level = plain.length > LONG_TEXT_BYTES ? constants.Z_BEST_SPEED : constants.Z_BEST_COMPRESSION;
    return this.#add(encoding, encoding === 'gzip' ? gzipSync(plain, { level }) : plain);
  }

  #add(encoding: Encoding, bytes: Uint8Array): Required<Reply> {
    const headers: HeaderFields = { 'content-length': String(bytes.length), ...this.#headers };
    if (encoding !== 'identity') headers['content-encoding'] = encoding;
    const form = { status: this.#status, headers, body: owned(bytes) };
    this.#forms[encoding] = form;
    this.bytes += bytes.length + FORM_OVERHEAD;
    this.onGrowth?.();
    return form;
  }
}

function encodingFor(accepted: string): Encoding {
  return ACCEPTS_BROTLI.test(accepted) ? 'br' : ACCEPTS_GZIP.test(accepted) ? 'gzip' : 'identity';
}
