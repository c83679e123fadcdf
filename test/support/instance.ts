import { once } from 'node:events';
import { request } from 'node:http';
import { createServer } from 'node:net';
import { brotliDecompressSync, gunzipSync } from 'node:zlib';
import { onTestFinished, vi } from 'vitest';
import { parseConfig } from '../../src/config/settings.ts';
import { createRuntime } from '../../src/runtime.ts';
import { Worker } from '../../src/util/worker.ts';
import { startServer } from '../../src/web/server.ts';
import { elementsOf } from './html.ts';
import { startStandIn } from './stand-in.ts';

const DECODERS = { br: brotliDecompressSync, gzip: gunzipSync };

/** One for all tests, since starting a thread takes longer than most of them do. */
const worker = new Worker(console.error);

/** Offprint in this process, against a stand-in. Both stop with the test. */
export async function start(env = {}, standIn = undefined) {
  const medium = standIn ?? (await startStandIn());
  const lines = [];
  const runtime = await createRuntime(parseConfig(env, medium.env, { PORT: '0' }), {
    isServer: true,
    log: { write: (line) => lines.push(line) },
  });
  for (const own of [runtime.worker, runtime.lightWorker]) own.run = (job, input) => worker.run(job, input);
  const server = await startServer(runtime);
  let stopping = null;
  const stop = () => {
    stopping ??= server.stop();
    return stopping;
  };
  onTestFinished(async () => {
    await runtime.close();
    await stop();
  });
  const origin = `http://127.0.0.1:${server.port}`;
  return {
    medium,
    runtime,
    origin,
    stop,
    log: () => lines.join(''),
    get: (path, headers, method) => get(origin, path, headers, method),
  };
}

/** One request, with the path exactly as given. Redirects are not followed. */
export async function get(origin, path, headers = {}, method = 'GET') {
  // A reset in the middle of a body is reported here as well as on the response.
  const sent = request(origin, { path, headers, method, agent: false }).on('error', () => {});
  const [response] = await once(sent.end(), 'response');
  const wire = Buffer.concat(await response.toArray());
  const body = (wire.length > 0 && DECODERS[response.headers['content-encoding']]?.(wire)) || wire;
  const text = body.toString();
  const find = (...tags) => elementsOf(text).filter(({ tag }) => tags.includes(tag));
  return {
    status: response.statusCode,
    headers: response.headers,
    body,
    text,
    find,
    byId: (id) => elementsOf(text).find((element) => element.id === id),
    links: () => find('a').map(({ href }) => href),
    notes: () =>
      find('p')
        .filter(({ role }) => role === 'note')
        .map((note) => note.text)
        .join(' '),
  };
}

/** Freezes Date, and returns a function that advances it by some seconds. Sockets and timers stay real. */
export function fakeClock() {
  vi.useFakeTimers({ toFake: ['Date'] });
  onTestFinished(() => vi.useRealTimers());
  return (seconds) => vi.setSystemTime(Date.now() + seconds * 1000);
}

/** Polls. Unlike `vi.waitFor`, it leaves a fake clock where it is. */
export async function until(condition, seconds = 40) {
  for (let tries = 0; !(await condition()); tries += 1) {
    if (tries > 100 * seconds) throw new Error(`Never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 10));
  }
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** `wait()` resolves once `open()` has been called. */
export function gate() {
  const handle = {};
  const opened = new Promise((resolve) => {
    handle.open = resolve;
  });
  return { ...handle, wait: () => opened };
}
