import { readFile, rm } from 'node:fs/promises';
import { join, resolve } from 'node:path';
import type { Monitor } from '../../monitor/monitor.ts';
import { errorCode } from '../../util/error-code.ts';
import { withTimeout } from '../../util/timeout.ts';
import { DAY, SECOND } from '../../util/units.ts';
import { UsageError } from '../../util/usage-error.ts';
import { type CacheBackend, type Expiry, UNAVAILABLE } from '../backend.ts';
import { hashedKey } from '../encryption.ts';
import type { Namespace, Retention } from '../namespaces.ts';
import { inaccessibleSubfolders, isAccessible, isDiskFull, ownerOtherThanRoot, writeError } from './check.ts';
import { type Owner, recordUse, writeAtomically } from './files.ts';
import { decodeFile, encodeFile, FORMAT, sizeOnDisk } from './format.ts';
import { DiskIo } from './io.ts';
import { measure } from './scan.ts';
import { Sweeper } from './sweeper.ts';
import { type Write, WriteQueue } from './write-queue.ts';

const CLOSE_TIMEOUT_MS = 20 * SECOND;
const STALLED_CLOSE_TIMEOUT_MS = 2 * SECOND;
const FOREIGN_SUBFOLDERS =
  'Parts of CACHE_DIR belong to another user, so the service caches nothing there. Run chown -R on it.';

export interface DiskOptions {
  folder: string;
  maxBytes: number;
  retention: Retention;
  /** Only a server evicts and expires files. */
  isServer: boolean;
}

/** Entries as files. There is no index, so starting is instant and several processes can share the folder. */
export class DiskBackend implements CacheBackend {
  readonly #root: string;
  readonly #writes = new WriteQueue((write) => this.#write(write).catch((error) => this.#logError(error)));
  readonly #sweeper: Sweeper | undefined;
  /** In a command, which has no sweeper: the bytes that it may still add. */
  #room: number | undefined;

  constructor(
    private readonly options: DiskOptions,
    private readonly monitor: Monitor,
    readonly io = new DiskIo(),
    private readonly owner?: Owner,
  ) {
    this.#root = resolve(options.folder, FORMAT);
    const onError = (error: unknown): void => this.#logError(error);
    if (options.isServer) this.#sweeper = new Sweeper({ ...options, root: this.#root, io, onError });
  }

  /** Checks the folder first. One that is only full is accepted, since it can still be read. */
  static async open(options: DiskOptions, monitor: Monitor): Promise<DiskBackend> {
    const io = new DiskIo();
    // A disk that hangs must not stop the start, so a check that times out counts as passed.
    const check = <T>(run: (folder: string) => Promise<T>): Promise<T | undefined> =>
      io.runWithTimeout(() => run(options.folder)).catch(() => undefined);
    const code = await check(writeError);
    if (code && !isDiskFull(code)) {
      throw new UsageError(`CACHE_DIR must be a folder that this user can write to, with all that is in it (${code}).`);
    }
    const subfolders = io.hasOverdueWork ? [] : await check(inaccessibleSubfolders);
    if (subfolders?.length) monitor.warn(FOREIGN_SUBFOLDERS, { subfolders });
    return new DiskBackend(options, monitor, io, io.hasOverdueWork ? undefined : await check(ownerOtherThanRoot));
  }

  get bytes(): number {
    return this.#sweeper?.bytes ?? 0;
  }

  async get(namespace: Namespace, key: string): Promise<Uint8Array | undefined | typeof UNAVAILABLE> {
    const path = this.#pathOf(namespace, hashedKey(key));
    const pending = this.#writes.pendingBytes(path);
    if (pending) return pending;
    try {
      return decodeFile(key, await this.io.runWithTimeout(() => readFile(path)));
    } catch (error) {
      if (errorCode(error) === 'ENOENT') return undefined;
      this.#logError(error);
      return UNAVAILABLE;
    }
  }

  set(namespace: Namespace, key: string, bytes: Uint8Array, expiry: Expiry): void {
    // Such an entry would evict most of the folder, and soon be evicted itself.
    if (bytes.length > this.options.maxBytes / 2) return;
    const path = this.#pathOf(namespace, hashedKey(key));
    this.#writes.add({ path, namespace, key, bytes, expiry, usedAt: new Date() });
  }

  touch(namespace: Namespace, key: string): void {
    const path = this.#pathOf(namespace, hashedKey(key));
    const now = new Date();
    this.#writes.touch(path, now);
    // A use that is not recorded only makes the file look older.
    this.io.runWithTimeout(() => recordUse(path, now)).catch(() => {});
  }

  delete(namespace: Namespace, name: string): void {
    const path = this.#pathOf(namespace, name);
    this.#writes.cancel(path);
    this.#remove(path).catch((error) => this.#logError(error));
  }

  async close(): Promise<void> {
    const finishing = this.#writes.drained().then(() => this.#sweeper?.close());
    await withTimeout(this.io.hasOverdueWork ? STALLED_CLOSE_TIMEOUT_MS : CLOSE_TIMEOUT_MS, finishing);
  }

  #pathOf(namespace: Namespace, name: string): string {
    return join(this.#root, namespace, name);
  }

  async #write(write: Write): Promise<void> {
    const { path, bytes, expiry } = write;
    const size = sizeOnDisk(bytes.length);
    // An edit or a deletion replaces its file even in a full folder.
    const mayWrite =
      expiry.isDeletion || (await this.#waitForRoom(size)) || (await this.io.run(() => isAccessible(path)));
    if (!mayWrite) return;
    try {
      await this.#writeFreeingSpace(write);
    } catch (error) {
      // If the old copy stayed, the next restart would undo the deletion.
      if (expiry.isDeletion) await this.#remove(path);
      throw error;
    }
    this.#sweeper?.recordWrite(size);
    if (this.#room !== undefined) this.#room -= size;
  }

  /** A server evicts after the write. A command, whose settings may not be the server's, only stops adding. */
  async #waitForRoom(bytes: number): Promise<boolean> {
    if (this.#sweeper) return this.#sweeper.waitWhileFull().then(() => true);
    this.#room ??= this.options.maxBytes - (await measure(this.#root, this.io)).bytes;
    return bytes <= this.#room;
  }

  async #writeFreeingSpace({ path, namespace, key, bytes, expiry, usedAt }: Write): Promise<void> {
    const parts = encodeFile(key, bytes, expiry.expiresAt);
    const options = { flush: namespace !== 'image', usedAt, owner: this.owner };
    const attempt = (): Promise<void> => this.io.run(() => writeAtomically(path, parts, options));
    try {
      await attempt();
    } catch (error) {
      if (!isDiskFull(errorCode(error)) || !this.#sweeper) throw error;
      this.#logError(error);
      await this.#sweeper.freeSpace(sizeOnDisk(bytes.length));
      await attempt();
    }
  }

  #remove(path: string): Promise<void> {
    return this.io.run(() => rm(path, { force: true }));
  }

  #logError(error: unknown): void {
    this.monitor.metrics?.diskErrors.inc();
    const code = errorCode(error);
    const message = isDiskFull(code)
      ? 'The disk that holds CACHE_DIR is full. Lower CACHE_DISK_MB, or free some space.'
      : 'The cache folder (CACHE_DIR) is failing, so new copies may not outlive a restart.';
    this.monitor.warn(message, { detail: code }, DAY);
  }
}
