import { randomUUID } from 'node:crypto';
import { mkdir, readFile, rename, rm, utimes, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import type { Monitor } from '../monitor/monitor.ts';
import { errorCode } from '../util/error-code.ts';
import { withTimeout } from '../util/timeout.ts';
import { DAY, HOUR, MEGABYTE, SECOND } from '../util/units.ts';
import { UsageError } from '../util/usage-error.ts';
import { type CacheBackend, IMAGE } from './backend.ts';
import { FORMAT, fromFile, roomFor, targetPath, toFile } from './disk-format.ts';
import { sweep } from './sweep.ts';

const TIMEOUT_MS = 2 * SECOND;
/** What may wait for a slow disk. Images give up at half of it. */
const MAX_WAITING_BYTES = 64 * MEGABYTE;

interface Write {
  key: string;
  bytes: Uint8Array;
  keepUntil: number;
}

/** Entries as files. It holds no index, so a start costs nothing, and other processes may use the same folder. */
export class DiskBackend implements CacheBackend {
  /** As of the last sweep, with this process's writes since. */
  bytes = 0;
  readonly #waiting = new Map<string, Write>();
  #waitingBytes = 0;
  #writing: Promise<void> | undefined;
  #sweeping: Promise<void> | undefined;
  #writtenSinceSweep = 0;
  #sweepAt = 0;
  #earliestSweepAt = 0;
  readonly #clock = setInterval(() => this.#sweepIfDue(), SECOND).unref();
  readonly #closing = new AbortController();
  #quietUntil = 0;

  private constructor(
    private readonly root: string,
    private readonly maxBytes: number,
    private readonly monitor: Monitor,
  ) {}

  /** A folder that is only full is still good to read from. */
  static async open(folder: string, maxBytes: number, monitor: Monitor): Promise<DiskBackend> {
    const root = join(folder, FORMAT);
    const problem = await problemWith(root);
    if (problem && !/ENOSPC|EDQUOT/.test(problem))
      throw new UsageError(`CACHE_DIR must be a folder that this user can write to (${problem}).`);
    const disk = new DiskBackend(root, maxBytes, monitor);
    disk.#sweepIfDue();
    return disk;
  }

  async get(kind: string, key: string): Promise<Uint8Array | undefined> {
    const path = targetPath(this.root, kind, key);
    const waiting = this.#waiting.get(path);
    if (waiting) return waiting.bytes;
    const file = await withTimeout(TIMEOUT_MS, readFile(path)).catch((error) => {
      if (errorCode(error) !== 'ENOENT') this.#logError(error);
    });
    return file ? fromFile(key, file) : undefined;
  }

  set(kind: string, key: string, bytes: Uint8Array, keepUntil: number): void {
    const share = kind === IMAGE ? 0.5 : 1;
    if (this.#waitingBytes > MAX_WAITING_BYTES * share || bytes.length > this.maxBytes * share) return;
    const path = targetPath(this.root, kind, key);
    this.#waitingBytes += bytes.length - (this.#waiting.get(path)?.bytes.length ?? 0);
    this.#waiting.set(path, { key, bytes, keepUntil });
    this.#writing ??= this.#writeAll();
  }

  async close(): Promise<void> {
    clearInterval(this.#clock);
    await this.#writing;
    if (this.bytes <= this.maxBytes) this.#closing.abort();
    await this.#sweeping;
  }

  /** One at a time, so that an older entry never overtakes a newer one. */
  async #writeAll(): Promise<void> {
    for (const [path, write] of this.#waiting) {
      if (this.bytes > this.maxBytes) await this.#sweeping;
      await this.#write(path, write).catch((error) => this.#logError(error));
      const newer = this.#waiting.get(path);
      this.#waiting.delete(path);
      if (newer && newer !== write) this.#waiting.set(path, newer);
      else this.#waitingBytes -= write.bytes.length;
      this.#sweepIfDue();
    }
    this.#writing = undefined;
  }

  async #write(path: string, { key, bytes, keepUntil }: Write): Promise<void> {
    await writeWhole(path, toFile(key, bytes, keepUntil), new Date(keepUntil));
    this.bytes += roomFor(bytes.length);
    this.#writtenSinceSweep += roomFor(bytes.length);
    this.#sweepAt = Math.min(this.#sweepAt, keepUntil);
  }

  #sweepIfDue(): void {
    // Only a sweep shows what other processes have written.
    const isFilling =
      this.#writtenSinceSweep > this.maxBytes / 10 || (this.#writtenSinceSweep > 0 && this.bytes > this.maxBytes);
    if (isFilling || Date.now() >= Math.max(this.#sweepAt, this.#earliestSweepAt)) this.#sweeping ??= this.#sweep();
  }

  async #sweep(): Promise<void> {
    const began = Date.now();
    this.#writtenSinceSweep = 0;
    this.#sweepAt = began + HOUR;
    try {
      const { bytes, nextAt } = await sweep(this.root, this.maxBytes, this.#closing.signal);
      this.bytes = bytes + this.#writtenSinceSweep;
      this.#sweepAt = Math.min(this.#sweepAt, nextAt);
    } catch (error) {
      if (!this.#closing.signal.aborted) this.#logError(error);
    }
    // In a large folder something expires all the time, and looking for it must not keep the disk busy.
    this.#earliestSweepAt = Date.now() + Math.min(200 * (Date.now() - began), HOUR);
    this.#sweeping = undefined;
  }

  #logError(error: unknown): void {
    this.monitor.metrics?.countDiskError();
    // Once for a spell of failures, however long it lasts.
    const isNews = Date.now() > this.#quietUntil;
    this.#quietUntil = Date.now() + DAY;
    if (isNews)
      this.monitor.warn('The folder (CACHE_DIR) is failing, so new copies may not outlive a restart.', {
        detail: errorCode(error),
      });
  }
}

/** Tries a write, and resolves to the error's code. */
export async function problemWith(root: string): Promise<string | undefined> {
  const path = join(root, 'pause', `${randomUUID()}.tmp`);
  try {
    await writeWhole(path, [Buffer.from('probe')], new Date());
    await rm(path, { force: true });
    return undefined;
  } catch (error) {
    return errorCode(error) ?? 'unknown error';
  }
}

/** A file appears whole or not at all. */
async function writeWhole(path: string, parts: Buffer[], date: Date): Promise<void> {
  const temporary = `${path}.${randomUUID()}.tmp`;
  await mkdir(dirname(path), { recursive: true });
  try {
    await writeFile(temporary, parts);
    await utimes(temporary, new Date(), date).catch(() => {});
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}
