import { hash } from 'node:crypto';
import { constants } from 'node:zlib';
import { stylesheet } from '../export/stylesheet.ts';
import { readPublicFile } from '../util/package.ts';
import { CACHE_IMMUTABLE } from './responses/headers.ts';
import { brotli, StaticResponse } from './responses/static-response.ts';

/** The stylesheet, fonts and icons. Their names hold a content hash, so browsers can cache them for good. */
export class Assets {
  readonly #pages = new Map<string, StaticResponse>();
  readonly stylesheet = this.#add(
    'offprint.css',
    'text/css; charset=utf-8',
    stylesheet((name, bytes) => this.#add(name, 'font/woff2', bytes)),
  );
  readonly icon = this.#add('icon.svg', 'image/svg+xml', readPublicFile('icon.svg'));
  readonly appIcon = this.#add('icon.png', 'image/png', readPublicFile('icon.png'));

  get(name: string): StaticResponse | undefined {
    return this.#pages.get(name);
  }

  #add(name: string, type: string, content: string | Uint8Array): string {
    const hashed = name.replace('.', `.${hash('sha256', content).slice(0, 10)}.`);
    this.#pages.set(
      hashed,
      new StaticResponse(
        typeof content === 'string' ? { brotli: brotli(content, constants.BROTLI_MAX_QUALITY) } : content,
        {
          'content-type': type,
          ...CACHE_IMMUTABLE,
        },
      ),
    );
    return hashed;
  }
}
