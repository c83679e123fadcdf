import { once } from 'node:events';
import { Worker as Thread } from 'node:worker_threads';
import { errorCode } from './error-code.ts';
import type { Failure } from './failure.ts';
import { builtModulePath } from './package.ts';
import { busy, Queue } from './queue.ts';
import { SECOND } from './units.ts';

const RESOURCE_LIMITS = { maxOldGenerationSizeMb: 192, maxYoungGenerationSizeMb: 12 };
const MAX_RUN_MS = 10 * SECOND;

/** An exported function, as `path/in/src#name`. Only the worker thread loads its module. */
export type JobName = `${string}#${string}`;

/** A thread for work that would block other readers. It starts on first use, and is replaced when a job fails. */
export class Worker {
  readonly #queue = new Queue({ running: 1, waiting: 64, maxWaitMs: 15 * SECOND });
  #thread: Thread | undefined;
  #isClosed = false;

  constructor(private readonly onError: (error: unknown) => void) {}

  run<Job extends (input: never) => unknown>(
    job: JobName,
    input: Parameters<Job>[0],
  ): Promise<Awaited<ReturnType<Job>> | Failure> {
    return this.#queue.run(() => this.#runNow<Awaited<ReturnType<Job>>>(job, input));
  }

  close(): void {
    this.#isClosed = true;
    this.#stopThread();
  }

  async #runNow<Result>(job: JobName, input: unknown): Promise<Result | Failure> {
    if (this.#isClosed) return busy();
    try {
      this.#thread ??= startThread();
      this.#thread.postMessage({ job, input });
      const [result] = await once(this.#thread, 'message', { signal: AbortSignal.timeout(MAX_RUN_MS) });
      return result;
    } catch (error) {
      if (this.#isClosed) return busy();
      this.onError(error);
      this.#stopThread();
      return isOutOfResources(error) ? busy() : { failure: 'too-heavy' };
    }
  }

  #stopThread(): void {
    void this.#thread?.terminate();
    this.#thread = undefined;
  }
}

function startThread(): Thread {
  const thread = new Thread(builtModulePath('util/worker-thread'), { resourceLimits: RESOURCE_LIMITS, execArgv: [] });
  // A thread can still fail while it is being stopped. Without a listener, that error would end the process.
  return thread.on('error', () => {});
}

/** Whether the process has run out of file descriptors or threads, which is not the job's fault. */
function isOutOfResources(error: unknown): boolean {
  return /EMFILE|ENFILE|EAGAIN|ERR_WORKER_INIT_FAILED/.test(`${errorCode(error)} ${error}`);
}
