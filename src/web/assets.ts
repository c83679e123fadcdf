import { hash } from 'node:crypto';
import { constants } from 'node:zlib';
import { readPublicFile } from '../base/package.ts';
import { stylesheet } from '../export/stylesheet.ts';
import { FOR_A_YEAR } from './headers.ts';
import { compressed, Page } from './page.ts';

/** Our own files, named by their content, so that browsers can keep them for good. */
export class Assets {
  readonly #pages = new Map<string, Page>();
  readonly stylesheet = this.#add(
    'offprint.css',
    'text/css; charset=utf-8',
    stylesheet((name, bytes) => this.#add(name, 'font/woff2', bytes)),
  );
  readonly icon = this.#add('icon.svg', 'image/svg+xml', readPublicFile('icon.svg'));
  readonly appIcon = this.#add('icon.png', 'image/png', readPublicFile('icon.png'));

  get(name: string): Page | undefined {
    return this.#pages.get(name);
  }

  #add(name: string, type: string, content: string | Uint8Array): string {
    const hashed = name.replace('.', `.${hash('sha256', content).slice(0, 10)}.`);
    this.#pages.set(
      hashed,
      new Page(typeof content === 'string' ? { brotli: compressed(content, constants.BROTLI_MAX_QUALITY) } : content, {
        'content-type': type,
        ...FOR_A_YEAR,
      }),
    );
    return hashed;
  }
}
