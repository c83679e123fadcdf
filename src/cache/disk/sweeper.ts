import { stat, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '../../util/error-code.ts';
import { HOUR, MINUTE, SECOND } from '../../util/units.ts';
import { holdsPictures, lifetimesOf, type Namespace, type Retention } from '../namespaces.ts';
import type { DiskIo } from './io.ts';
import { type CacheFile, scan } from './scan.ts';

/** Namespaces with a lower number are evicted first. Pictures have 0, and what is not listed has 1. */
const EVICTION_ORDER: Partial<Record<Namespace, number>> = { feed: 0, follow: 2, pause: 2 };
/** A full folder is brought below its limit by this share, so that the next write does not need another sweep. */
const IMAGE_HEADROOM = 0.1;
const POST_HEADROOM = 0.02;
/** A write that a killed process left unfinished is removed after this long. */
const TEMPORARY_FILE_MS = 10 * MINUTE;
/** A large folder is slow to sweep, so its sweeps for expiry may take only this share of the time. */
const MAX_DUTY_CYCLE = 1 / 200;

export interface SweeperOptions {
  root: string;
  maxBytes: number;
  retention: Retention;
  io: DiskIo;
  onError(error: unknown): void;
}

/** Removes expired files, and keeps the folder within its size by evicting the least recently used. */
export class Sweeper {
  /** The folder's size at the last sweep, plus what this process has written since. */
  bytes = 0;
  #writtenSinceSweep = 0;
  #nextSweepAt = 0;
  #sweeping: Promise<void> | undefined;
  #isClosed = false;
  readonly #timer = setInterval(() => this.#sweepIfDue(), SECOND).unref();

  constructor(private readonly options: SweeperOptions) {
    this.#sweepIfDue();
  }

  /** Waits for the sweep of a full folder, so that writes cannot outrun it. */
  async waitWhileFull(): Promise<void> {
    if (this.bytes > this.options.maxBytes) await this.#sweeping;
  }

  recordWrite(bytes: number): void {
    this.bytes += bytes;
    this.#writtenSinceSweep += bytes;
    this.#sweepIfDue();
  }

  /** For a disk that is full before the folder is. Evicts a tenth of the images, and at least twice `neededBytes`. */
  async freeSpace(neededBytes: number): Promise<void> {
    const images = await this.#scan(['image']);
    let bytesToFree = Math.max(2 * neededBytes, totalBytes(images) * IMAGE_HEADROOM);
    for (const file of images.sort(inEvictionOrder)) {
      if (bytesToFree <= 0) return;
      if (!(await this.#remove(file))) continue;
      bytesToFree -= file.bytes;
      this.bytes -= file.bytes;
    }
  }

  async close(): Promise<void> {
    clearInterval(this.#timer);
    // A sweep that is needed to get back within the size limit is finished first.
    this.#isClosed = this.bytes <= this.options.maxBytes;
    await this.#sweeping;
  }

  #sweepIfDue(): void {
    const { maxBytes } = this.options;
    const isOverLimit = this.#writtenSinceSweep > 0 && this.bytes > maxBytes;
    // Only a sweep shows what other processes have written.
    const isSizeOutdated = this.#writtenSinceSweep > maxBytes / 10;
    if (this.#sweeping || !(isOverLimit || isSizeOutdated || Date.now() >= this.#nextSweepAt)) return;
    this.#sweeping = this.#sweep()
      .catch(this.options.onError)
      .finally(() => {
        this.#sweeping = undefined;
      });
  }

  async #sweep(): Promise<void> {
    const startedAt = performance.now();
    this.#writtenSinceSweep = 0;
    const files = await this.#removeExpired(await this.#scan());
    const bytesLeft = await this.#evict(files);
    this.bytes = bytesLeft + this.#writtenSinceSweep;
    const restMs = Math.min((performance.now() - startedAt) / MAX_DUTY_CYCLE, HOUR);
    this.#nextSweepAt = Date.now() + Math.max(restMs, Math.min(this.#maxIdleMs('post'), this.#maxIdleMs('feed')));
  }

  async #scan(namespaces?: Namespace[]): Promise<CacheFile[]> {
    const { root, io, onError } = this.options;
    const files: CacheFile[] = [];
    for await (const file of scan(root, io, onError, namespaces)) {
      if (this.#isClosed) return [];
      files.push(file);
    }
    return files;
  }

  /** An entry's age is encrypted. But a file that has not been used for the maximum age must hold an expired entry. */
  #maxIdleMs(namespace: Namespace): number {
    return lifetimesOf(namespace, this.options.retention).maxAgeMs;
  }

  async #removeExpired(files: CacheFile[]): Promise<CacheFile[]> {
    const remaining: CacheFile[] = [];
    for (const file of files) {
      const maxIdleMs = file.name.endsWith('.tmp') ? TEMPORARY_FILE_MS : this.#maxIdleMs(file.namespace);
      const wasRemoved = Date.now() - file.lastUsedAt >= maxIdleMs && (await this.#remove(file));
      if (!wasRemoved) remaining.push(file);
    }
    return remaining;
  }

  /** Resolves to the size of what is left. */
  async #evict(files: CacheFile[]): Promise<number> {
    const { maxBytes } = this.options;
    let bytes = totalBytes(files);
    if (bytes <= maxBytes) return bytes;
    for (const file of files.sort(inEvictionOrder)) {
      const headroom = evictionOrder(file) === 0 ? IMAGE_HEADROOM : POST_HEADROOM;
      if (bytes <= maxBytes * (1 - headroom)) break;
      if (await this.#remove(file)) bytes -= file.bytes;
    }
    return bytes;
  }

  /** Resolves to whether the file is gone. One that was used or rewritten after the scan stays. */
  async #remove({ namespace, name, mtimeMs }: CacheFile): Promise<boolean> {
    const { root, io, onError } = this.options;
    const path = join(root, namespace, name);
    try {
      return await io.run(async () => {
        if ((await stat(path)).mtimeMs !== mtimeMs) return false;
        await unlink(path);
        return true;
      });
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return true;
      onError(error);
      return false;
    }
  }
}

function evictionOrder({ namespace, bytes }: CacheFile): number {
  return holdsPictures(namespace, bytes) ? 0 : (EVICTION_ORDER[namespace] ?? 1);
}

function inEvictionOrder(a: CacheFile, b: CacheFile): number {
  return evictionOrder(a) - evictionOrder(b) || a.lastUsedAt - b.lastUsedAt;
}

function totalBytes(files: CacheFile[]): number {
  return files.reduce((sum, file) => sum + file.bytes, 0);
}
