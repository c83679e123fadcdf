import { hash } from 'node:crypto';
import { brotliDecompressSync } from 'node:zlib';
import type { Context } from '../context.ts';
import { sendBytes } from './bytes.ts';
import { type Encoding, encode, encodingHeaders, negotiate } from './encoding.ts';
import type { HeaderFields } from './headers.ts';

/** Text as Brotli. It is plain data, so a worker thread can make it. */
export interface CompressedText {
  brotli: Uint8Array;
  plainLength: number;
}

export function compress(text: string, quality?: number): CompressedText {
  const bytes = Buffer.from(text);
  return { brotli: encode(bytes, 'br', quality), plainLength: bytes.length };
}

/** A text that is sent many times, with an ETag. Encodings other than Brotli are made on their first request. */
export class PrecompressedBody {
  /** About what it takes in memory once it has every encoding. */
  readonly bytes: number;
  readonly plainLength: number;
  readonly #etag: string;
  readonly #encoded: Partial<Record<Encoding, Uint8Array>> & { br: Uint8Array };

  constructor({ brotli, plainLength }: CompressedText) {
    this.bytes = 2 * brotli.length + plainLength;
    this.plainLength = plainLength;
    this.#etag = `"${hash('sha1', brotli, 'base64url')}"`;
    this.#encoded = { br: brotli };
  }

  send(c: Context, headers: HeaderFields): Response {
    const allHeaders: HeaderFields = { ...headers, etag: `W/${this.#etag}`, vary: 'Accept-Encoding' };
    if (c.req.header('if-none-match')?.includes(this.#etag)) return c.body(null, 304, allHeaders);

    const encoding = negotiate(c);
    this.#encoded[encoding] ??= encode(brotliDecompressSync(this.#encoded.br), encoding);
    return sendBytes(c, this.#encoded[encoding], { ...allHeaders, ...encodingHeaders(encoding) });
  }
}
