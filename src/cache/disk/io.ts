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
  /** For each operation that is waiting for its turn, a function that rejects it and takes it out of this set. */
  readonly #queued = new Set<() => void>();
  #overdueCount = 0;

  /** Some operation has not returned in time. Node cannot exit until it does. */
  get hasOverdueWork(): boolean {
    return this.#overdueCount > 0;
  }

  get #isHung(): boolean {
    return this.#overdueCount >= CONCURRENCY;
  }

  /** For background work, which waits as long as it takes. */
  run<T>(operation: () => Promise<T>): Promise<T> {
    return this.#limit(() => this.#watch(operation));
  }

  /** Rejects if the operation is overdue, if it waits too long for its turn, or if the whole disk hangs. */
  runWithTimeout<T>(operation: () => Promise<T>): Promise<T> {
    if (this.#isHung) return Promise.reject(new DiskTimeout());
    return new Promise((resolve, reject) => {
      const timeOut = (): void => reject(new DiskTimeout());
      const leaveQueue = this.#joinQueue(timeOut);
      void this.#limit(async () => {
        const hasTimedOut = !leaveQueue();
        if (!hasTimedOut) await this.#watch(operation, timeOut).then(resolve, reject);
      });
    });
  }

  /** Calls `timeOut` if the wait is too long. The function that it returns ends the wait, and is false if too late. */
  #joinQueue(timeOut: () => void): () => boolean {
    const giveUp = (): void => {
      this.#queued.delete(giveUp);
      timeOut();
    };
    this.#queued.add(giveUp);
    const cancelTimer = startTimeout(MAX_WAIT_MS, giveUp);
    return () => {
      cancelTimer();
      return this.#queued.delete(giveUp);
    };
  }

  /** Runs the operation, and counts it as overdue from its time-out until it returns. */
  async #watch<T>(operation: () => Promise<T>, onOverdue?: () => void): Promise<T> {
    let isOverdue = false;
    const cancel = startTimeout(OVERDUE_MS, () => {
      isOverdue = true;
      this.#overdueCount += 1;
      onOverdue?.();
      if (this.#isHung) for (const giveUp of this.#queued) giveUp();
    });
    try {
      return await operation();
    } finally {
      cancel();
      if (isOverdue) this.#overdueCount -= 1;
    }
  }
}
