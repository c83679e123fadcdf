import type { Tinypool } from 'tinypool';
import type { Failure } from './failure.ts';
import { builtModulePath } from './package.ts';
import { Queue } from './queue.ts';
import { MINUTE, SECOND } from './units.ts';

const HEAP_MB = 192;

/** An exported function, as `path/in/src#name`. Only the worker thread loads its module. */
export type JobName = `${string}#${string}`;

/**
 * A thread for work that would block other readers. It starts on first use, and is replaced if a job times out or kills
 * it.
 */
export class Worker {
  readonly #queue = new Queue({ running: 1, waiting: 64, maxWaitMs: 15 * SECOND });
  #pool: Promise<Tinypool> | undefined;

  constructor(
    private readonly onError: (error: unknown) => void,
    private readonly maxRunMs = 10 * SECOND,
  ) {}

  run<Job extends (input: never) => unknown>(
    job: JobName,
    input: Parameters<Job>[0],
  ): Promise<Awaited<ReturnType<Job>> | Failure> {
    const [path = '', name] = job.split('#');
    return this.#queue.run(async () => {
      this.#pool ??= startPool();
      const pool = await this.#pool;
      const overrun = new AbortController();
      const timer = setTimeout(() => overrun.abort(), this.maxRunMs);
      try {
        return await pool.run(input, { filename: builtModulePath(path), name, signal: overrun.signal });
      } catch (error) {
        this.onError(error);
        return { failure: 'too-heavy' };
      } finally {
        clearTimeout(timer);
      }
    });
  }

  async close(): Promise<void> {
    await (await this.#pool)?.destroy();
  }
}

async function startPool(): Promise<Tinypool> {
  const { Tinypool } = await import('tinypool');
  const pool = new Tinypool({
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: 10 * MINUTE,
    resourceLimits: { maxOldGenerationSizeMb: HEAP_MB, maxYoungGenerationSizeMb: 12 },
    execArgv: [],
  });
  // A thread that dies between jobs is reported here, and the next job gets a new one.
  return pool.on('error', () => {});
}
