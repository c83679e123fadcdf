import { hash } from 'node:crypto';
import { constants } from 'node:zlib';
import { readPublicFile } from '../util/package.ts';
import { stylesheet } from '../util/stylesheet.ts';
import type { Context } from './context.ts';
import { sendBytes } from './responses/bytes.ts';
import { CACHE_IMMUTABLE } from './responses/headers.ts';
import { compress, PrecompressedBody } from './responses/precompressed.ts';

/** The stylesheet, fonts and icons. Their names hold a content hash, so browsers can cache them for good. */
export class Assets {
  readonly #files = new Map<string, { type: string; body: PrecompressedBody | Uint8Array }>();
  readonly #css = stylesheet((name, bytes) => this.#add(name, 'font/woff2', bytes));
  readonly stylesheet = this.#add('offprint.css', 'text/css; charset=utf-8', this.#css);
  readonly textFont = this.#add('et-book-roman.woff2', 'font/woff2', readPublicFile('fonts/et-book-roman.woff2'));
  readonly icon = this.#add('icon.svg', 'image/svg+xml', readPublicFile('icon.svg'));
  readonly appIcon = this.#add('icon.png', 'image/png', readPublicFile('icon.png'));

  /** Undefined if there is no such file. */
  send(c: Context, name: string): Response | undefined {
    const file = this.#files.get(name);
    if (!file) return undefined;
    const headers = { 'content-type': file.type, ...CACHE_IMMUTABLE };
    return file.body instanceof Uint8Array ? sendBytes(c, file.body, headers) : file.body.send(c, headers);
  }

  /** Returns the name with its hash. */
  #add(name: string, type: string, content: string | Uint8Array): string {
    const hashed = name.replace('.', `.${hash('sha256', content).slice(0, 10)}.`);
    const isText = typeof content === 'string';
    const body = isText ? new PrecompressedBody(compress(content, constants.BROTLI_MAX_QUALITY)) : content;
    this.#files.set(hashed, { type, body });
    return hashed;
  }
}
