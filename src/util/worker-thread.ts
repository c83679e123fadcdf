// The entry point of a worker thread. A job that throws ends the thread, and its error reaches the main thread.
import { pathToFileURL } from 'node:url';
import { parentPort } from 'node:worker_threads';
import { builtModulePath } from './package.ts';
import type { JobName } from './worker.ts';

parentPort?.on('message', async ({ job, input }: { job: JobName; input: unknown }) => {
  const [path = '', name = ''] = job.split('#');
  const module = await import(pathToFileURL(builtModulePath(path)).href);
  parentPort?.postMessage(await module[name](input));
});
