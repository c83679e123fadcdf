import { scan } from './scan.ts';
import type { SweeperOptions } from './sweeper.ts';

/** Takes the sweeper's place in `save`, whose settings may not be the server's. It only stops adding to a full folder. */
export class Quota {
  bytes = 0;
  #measuring: Promise<void> | undefined;

  constructor(private readonly options: SweeperOptions) {}

  /** Waits until the folder has been measured, and resolves to whether a file of this size fits. */
  async waitForRoom(bytes: number): Promise<boolean> {
    this.#measuring ??= this.#measure();
    await this.#measuring;
    return this.bytes + bytes <= this.options.maxBytes;
  }

  recordWrite(_namespace: string, bytes: number): void {
    this.bytes += bytes;
  }

  async #measure(): Promise<void> {
    const { root, io, onError, maxBytes } = this.options;
    for await (const file of scan(root, io, onError)) {
      this.bytes += file.bytes;
      if (this.bytes > maxBytes) return;
    }
  }
}
