import { USUAL_WIDTH } from '../address/image.ts';
import { Budget } from '../article/budget.ts';
import type { Article } from '../article/nodes.ts';
import type { Failure } from '../base/failure.ts';
import { Queue } from '../base/queue.ts';
import { SECOND } from '../base/units.ts';
import type { Images } from '../medium/images.ts';
import type { Client } from '../upstream/allowance.ts';
import { toEpub } from './epub.tsx';
import { fileNameOf } from './file-name.ts';
import { toHtml } from './html.tsx';
import { toMarkdown } from './markdown.ts';
import { gatherPictures } from './pictures.ts';

/** Writing Markdown holds up every other request, and can be slow where a post is made to be. */
const MARKDOWN_BUDGET_MS = 2500;

export const FORMATS = ['md', 'epub', 'html'] as const;
export type Format = (typeof FORMATS)[number];

export interface ExportedFile {
  name: string;
  type: string;
  bytes: Uint8Array<ArrayBuffer>;
}

export class Exporter {
  /** A file with pictures is held in memory whole while it is made. */
  readonly #queue = new Queue({ running: 2, waiting: 16, maxWaitMs: 30 * SECOND });

  constructor(private readonly images: Images) {}

  /** `instance` is the address at which the example's own images can be found. */
  async export(article: Article, format: Format, client: Client, instance = ''): Promise<ExportedFile | Failure> {
    const name = fileNameOf(article, format);
    if (format === 'md') {
      const imageUrl = (id: string): string => this.images.publicAddress({ id, width: USUAL_WIDTH }, instance);
      const markdown = new Budget(MARKDOWN_BUDGET_MS).attempt(() => toMarkdown(article, imageUrl));
      return markdown
        ? { name, type: 'text/markdown; charset=utf-8', bytes: Buffer.from(markdown) }
        : { failure: 'too-heavy' };
    }
    return this.#queue.run(async () => {
      const pictures = await gatherPictures(article, (address) => this.images.read(address, client));
      if (format === 'epub') return { name, type: 'application/epub+zip', bytes: toEpub(article, pictures) };
      return { name, type: 'text/html; charset=utf-8', bytes: Buffer.from(toHtml(article, pictures)) };
    });
  }
}
