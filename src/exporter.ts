import { USUAL_WIDTH } from './address/image.ts';
import type { Manuscript } from './article/conversion.ts';
import { type Failure, failed } from './base/failure.ts';
import { busy, Queue } from './base/queue.ts';
import { MEGABYTE, SECOND } from './base/units.ts';
import type { Worker } from './base/worker.ts';
import { zip } from './base/zip.ts';
import { dataUrl, gatherPictures, type PictureFile, pictureIdsIn } from './export/pictures.ts';
import type { Format, write } from './export/write.ts';
import type { Images } from './medium/images.ts';
import type { Client } from './upstream/allowance.ts';

const TYPES: Record<Format, string> = {
  md: 'text/markdown; charset=utf-8',
  bundle: 'text/markdown; charset=utf-8',
  epub: 'application/epub+zip',
  html: 'text/html; charset=utf-8',
};

/** No file with pictures is begun while this much is waiting to be sent. Plain Markdown has a quarter more. */
const BUDGET_BYTES = 96 * MEGABYTE;

export interface Order {
  /** Names the post, for those who want it at the same time. */
  key: string;
  manuscript: Manuscript;
  format: Format;
  /** The address at which the example's own images can be found. */
  instance?: string;
}

export interface ExportedFile {
  name: string;
  type: string;
  chunks: Uint8Array[];
  length: number;
  notices: string[];
  /** Sentences about what the post has and the file has not. */
  lacks: string[];
  /** A bundle's pictures. */
  beside?: PictureFile[];
}

export class Exporter {
  readonly #withPictures = new Queue({ running: 2, waiting: 16, maxWaitMs: 30 * SECOND });
  /** One at a time, so that a page never stands behind a whole line of exports. */
  readonly #writing = new Queue({ running: 1, waiting: 32, maxWaitMs: 30 * SECOND });
  readonly #lent = new Map<string, { file: Promise<ExportedFile | Failure>; borrowers: number }>();
  #heldBytes = 0;

  constructor(
    private readonly images: Images,
    private readonly worker: Worker,
    private readonly budgetBytes = BUDGET_BYTES,
  ) {}

  /** The file is made once for all who want it together, and counts against the budget until the last is done with it. */
  async lend<T>(order: Order, client: Client, use: (file: ExportedFile) => Promise<T>): Promise<T | Failure> {
    const key = `${order.key} ${order.format} ${order.instance}`;
    const loan = this.#lent.get(key) ?? { file: this.#makeWithinBudget(order, client), borrowers: 0 };
    this.#lent.set(key, loan);
    loan.borrowers += 1;
    let length = 0;
    try {
      const file = await loan.file;
      if (failed(file)) return file;
      length = file.length;
      return await use(file);
    } finally {
      loan.borrowers -= 1;
      if (loan.borrowers === 0) {
        this.#lent.delete(key);
        this.#heldBytes -= length;
      }
    }
  }

  async #makeWithinBudget(order: Order, client: Client): Promise<ExportedFile | Failure> {
    if (order.format === 'md') return this.#heldBytes < 1.25 * this.budgetBytes ? this.#make(order, []) : busy();
    return this.#withPictures.run(async () => {
      if (this.#heldBytes >= this.budgetBytes) return busy();
      return this.#make(
        order,
        await gatherPictures(order.manuscript.post, order.format, (address) => this.images.read(address, client)),
      );
    });
  }

  async #make({ manuscript, format, instance = '' }: Order, pictures: PictureFile[]): Promise<ExportedFile | Failure> {
    const sources = new Map(
      format === 'md'
        ? pictureIdsIn(manuscript.post).map((id) => [
            id,
            this.images.publicAddress({ id, width: USUAL_WIDTH }, instance),
          ])
        : pictures.map(({ id, name, type, bytes }) => [id, format === 'html' ? dataUrl(type, bytes) : name]),
    );
    const written = await this.#writing.run(() =>
      this.worker.run<typeof write>('export/write#write', { manuscript, format, sources }),
    );
    if (failed(written)) return written;
    const { content, ...about } = written;
    const stored = pictures.map(({ name, bytes }) => ({ path: `book/${name}`, bytes, isStored: true }));
    const chunks = Array.isArray(content) ? await zip([...content, ...stored]) : [content];
    const length = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
    this.#heldBytes += length;
    return { ...about, type: TYPES[format], chunks, length, beside: format === 'bundle' ? pictures : undefined };
  }
}
