import { MEGABYTE } from '../../util/units.ts';
import type { Expiry } from '../backend.ts';
import type { Namespace } from '../namespaces.ts';

/** Bounds the memory that waits for a slow disk. Images are dropped from half of it, to leave room for posts. */
const MAX_BACKLOG_BYTES = 64 * MEGABYTE;

export interface Write {
  path: string;
  namespace: Namespace;
  key: string;
  bytes: Uint8Array;
  expiry: Expiry;
  /** When it was queued, which on a busy disk is well before it is written. */
  usedAt: Date;
}

/** Writes one file at a time, so that an older entry never overtakes a newer one. Images go last. */
export class WriteQueue {
  /** By path. A write stays here until it has finished. */
  readonly #pending = new Map<string, Write>();
  #backlogBytes = 0;
  #draining: Promise<void> | undefined;

  /** `write` must not reject. */
  constructor(private readonly write: (write: Write) => Promise<void>) {}

  add(write: Write): void {
    const limit = write.namespace === 'image' ? MAX_BACKLOG_BYTES / 2 : MAX_BACKLOG_BYTES;
    if (this.#backlogBytes + write.bytes.length > limit && !write.expiry.isDeletion) return;
    this.cancel(write.path);
    this.#pending.set(write.path, write);
    this.#backlogBytes += write.bytes.length;
    this.#draining ??= this.#drain();
  }

  /** Records a use of an entry that has not been written yet. */
  touch(path: string, usedAt: Date): void {
    const write = this.#pending.get(path);
    if (write) write.usedAt = usedAt;
  }

  pendingBytes(path: string): Uint8Array | undefined {
    return this.#pending.get(path)?.bytes;
  }

  cancel(path: string): void {
    this.#backlogBytes -= this.#pending.get(path)?.bytes.length ?? 0;
    this.#pending.delete(path);
  }

  async drained(): Promise<void> {
    await this.#draining;
  }

  async #drain(): Promise<void> {
    for (let next = this.#next(); next; next = this.#next()) {
      await this.write(next);
      const wasReplaced = this.#pending.get(next.path) !== next;
      if (!wasReplaced) this.cancel(next.path);
    }
    this.#draining = undefined;
  }

  #next(): Write | undefined {
    for (const write of this.#pending.values()) if (write.namespace !== 'image') return write;
    return this.#pending.values().next().value;
  }
}
