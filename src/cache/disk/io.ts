import pLimit from 'p-limit';
import { startTimeout } from '../../util/timeout.ts';
import { SECOND } from '../../util/units.ts';

/** File operations and DNS look-ups share libuv's four threads. A hung disk must not take them all. */
const CONCURRENCY = 2;
const OVERDUE_MS = 2 * SECOND;
/** For a disk that still responds, but has a long queue. */
const MAX_WAIT_MS = 10 * SECOND;

class DiskTimeout extends Error {
  readonly code = 'ETIMEDOUT';
}

/** Bounds the file operations in flight, and notices a disk that hangs. */
export class DiskIo {
  readonly #limit = pLimit(CONCURRENCY);
  /** The `giveUp` functions of the reads that have not started yet. */
  readonly #waitingReads = new Set<() => void>();
  #overdueCount = 0;

  /** Some operation has not returned in time. Node cannot exit until it does. */
  get hasOverdueWork(): boolean {
    return this.#overdueCount > 0;
  }

  get isHung(): boolean {
    return this.#overdueCount >= CONCURRENCY;
  }

  /** For background work, which waits as long as it takes. */
  run<T>(operation: () => Promise<T>): Promise<T> {
    return this.#limit(() => this.#watch(operation));
  }

  /** For a read that someone is waiting for. It rejects if the disk does not respond in time. */
  read<T>(operation: () => Promise<T>): Promise<T> {
    if (this.isHung) return Promise.reject(new DiskTimeout());
    return new Promise((resolve, reject) => {
      const giveUp = (): void => {
        this.#waitingReads.delete(giveUp);
        cancelWait();
        reject(new DiskTimeout());
      };
      const cancelWait = startTimeout(MAX_WAIT_MS, giveUp);
      this.#waitingReads.add(giveUp);
      void this.#limit(async () => {
        const isStillWanted = this.#waitingReads.delete(giveUp);
        cancelWait();
        if (isStillWanted) await this.#watch(operation, giveUp).then(resolve, reject);
      });
    });
  }

  async #watch<T>(operation: () => Promise<T>, onOverdue?: () => void): Promise<T> {
    let isOverdue = false;
    const cancel = startTimeout(OVERDUE_MS, () => {
      isOverdue = true;
      this.#overdueCount += 1;
      onOverdue?.();
      if (this.isHung) for (const giveUp of this.#waitingReads) giveUp();
    });
    try {
      return await operation();
    } finally {
      cancel();
      if (isOverdue) this.#overdueCount -= 1;
    }
  }
}
