import { setFlagsFromString } from 'node:v8';
import { loadConfig } from '../config/env-file.ts';
import { createRuntime } from '../runtime.ts';
import { VERSION } from '../util/package.ts';
import type { warmUp } from '../web/pages/render.tsx';
import { startServer } from '../web/server.ts';

export async function serve(): Promise<number> {
  const config = loadConfig();
  // Left to itself, V8 lets 64 MB of evicted cache entries pile up before it frees them.
  setFlagsFromString('--heap-growing-percent=40');
  const runtime = await createRuntime(config, { isServer: true });
  // The listeners stay, since npm passes on a Ctrl-C that the terminal has already sent us.
  const signalled = new Promise((resolve) => process.on('SIGTERM', resolve).on('SIGINT', resolve));
  const server = await startServer(runtime);

  const place = config.LISTEN_SOCKET
    ? `unix:${config.LISTEN_SOCKET}`
    : `http://${hostToOpen(config.HOST)}:${server.port}`;
  process.stdout.write(`Offprint ${VERSION} is ready at ${place}\n`);

  // Loading the highlighter takes longer than Medium does to respond, so it is done before the first post needs it.
  runtime.monitor.inBackground(runtime.lightWorker.run<typeof warmUp>('web/pages/render#warmUp', undefined));
  runtime.monitor.inBackground(runtime.follower.run());

  await signalled;
  runtime.follower.stop();
  await server.stop();
  await runtime.close();
  if (runtime.caches.disk?.io.hasOverdueWork) {
    // Node waits for its file operations before it exits, so only a signal can end the process now.
    runtime.monitor.warn('The disk that holds CACHE_DIR is not responding, so the process cannot exit cleanly.');
    process.kill(process.pid, 'SIGKILL');
  }
  return 0;
}

function hostToOpen(host: string): string {
  if (host === '0.0.0.0' || host === '::') return 'localhost';
  return host.includes(':') ? `[${host}]` : host;
}
