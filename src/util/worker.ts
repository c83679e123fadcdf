import { Tinypool } from 'tinypool';
import { errorCode } from './error-code.ts';
import type { Failure } from './failure.ts';
import { builtModulePath } from './package.ts';
import { busy, Queue } from './queue.ts';
import { MINUTE, SECOND } from './units.ts';

const HEAP_MB = 192;
const MAX_RUN_MS = 10 * SECOND;
const IDLE_MS = 10 * MINUTE;

/** An exported function, as `path/in/src#name`. Only the worker thread loads its module. */
export type JobName = `${string}#${string}`;

/** A thread for work that would block other readers. It starts on first use, and is replaced if a job times out or kills it. */
export class Worker {
  readonly #queue = new Queue({ running: 1, waiting: 64, maxWaitMs: 15 * SECOND });
  #pool: Tinypool | undefined;
  #isClosed = false;

  /** Unless it `staysAlive`, the thread ends when it has been idle for a while. */
  constructor(
    private readonly onError: (error: unknown) => void,
    private readonly staysAlive = false,
  ) {}

  run<Job extends (input: never) => unknown>(
    job: JobName,
    input: Parameters<Job>[0],
  ): Promise<Awaited<ReturnType<Job>> | Failure> {
    return this.#queue.run(() => this.#runNow<Awaited<ReturnType<Job>>>(job, input));
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    await this.#pool?.destroy();
  }

  async #runNow<Result>(job: JobName, input: unknown): Promise<Result | Failure> {
    if (this.#isClosed) return busy();
    const timeout = new AbortController();
    const timer = setTimeout(() => timeout.abort(), MAX_RUN_MS);
    try {
      this.#pool ??= this.#createPool();
      return await runInPool<Result>(this.#pool, job, input, timeout.signal);
    } catch (error) {
      if (this.#isClosed) return busy();
      this.onError(error);
      // A thread remembers a module that failed to load, and a pool a thread that failed to start. A new pool retries.
      this.#discardPool();
      return isOutOfResources(error) ? busy() : { failure: 'too-heavy' };
    } finally {
      clearTimeout(timer);
    }
  }

  #createPool(): Tinypool {
    const pool = new Tinypool({
      minThreads: this.staysAlive ? 1 : 0,
      maxThreads: 1,
      idleTimeout: IDLE_MS,
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB, maxYoungGenerationSizeMb: 12 },
      execArgv: [],
    });
    // A thread that dies between jobs is reported here, and the next job gets a new one.
    return pool.on('error', () => {});
  }

  #discardPool(): void {
    this.#pool?.destroy().catch(() => {});
    this.#pool = undefined;
  }
}

/** Tinypool reports a thread that fails to start as an event, and would leave the job waiting until its time-out. */
function runInPool<Result>(pool: Tinypool, job: JobName, input: unknown, signal: AbortSignal): Promise<Result> {
  const [path = '', name] = job.split('#');
  return new Promise((resolve, reject) => {
    pool.once('error', reject);
    pool
      .run(input, { filename: builtModulePath(path), name, signal })
      .then(resolve, reject)
      .finally(() => pool.off('error', reject));
  });
}

/** The process, and not the job, is short of something. */
function isOutOfResources(error: unknown): boolean {
  return /EMFILE|ENFILE|EAGAIN|ERR_WORKER_INIT_FAILED/.test(`${errorCode(error)} ${error}`);
}
