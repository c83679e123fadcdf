// A stand-in for Medium, the servers under test and their load, all on loopback.

import { fork } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { Agent, createServer, get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { SERVICE_SETTING_NAMES } from '../dist/src/config/settings.js';
import { responseWith, TYPICAL } from './post.js';

const IMAGE = Buffer.concat([Buffer.from('\x89PNG', 'latin1'), randomBytes(150_000)]);
const CONNECTIONS = 16;
export const scratch = mkdtempSync(join(tmpdir(), 'offprint-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true, maxRetries: 5 }));
const agent = new Agent({ keepAlive: true });

export async function startMedium() {
  const medium = { postJson: responseWith(TYPICAL), fault: () => false };
  const server = createServer((incoming, response) => {
    incoming.resume();
    if (medium.fault(response)) return;
    const [type, body] = incoming.method === 'POST' ? ['application/json', medium.postJson] : ['image/png', IMAGE];
    response.writeHead(200, { 'content-type': type }).end(body);
  });
  server.keepAliveTimeout = 600_000;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return Object.assign(medium, { origin: `http://127.0.0.1:${server.address().port}` });
}

export async function startServer(script, env) {
  const began = performance.now();
  const execArgv = ['--import', new URL('probe.js', import.meta.url).href];
  // Run elsewhere, so that the checkout's .env is not read.
  const child = fork(new URL(script, import.meta.url), {
    env,
    execArgv,
    cwd: scratch,
    stdio: ['ignore', 'pipe', 'inherit', 'ipc'],
  });
  const [origin] = /http:\S+/.exec(await once(child.stdout, 'data'));
  async function usage() {
    child.send('usage');
    return (await once(child, 'message'))[0];
  }
  return { origin, usage, startMs: performance.now() - began, stop: () => child.kill('SIGKILL') };
}

export function startOffprint({ origin }, env) {
  const settings = {
    PORT: 0,
    CACHE_MAX_MB: 32,
    RATE_LIMIT_PER_MINUTE: 0,
    MEDIUM_REQUESTS_PER_MINUTE: 0,
    LOG_LEVEL: 'error',
  };
  return startServer('../dist/src/cli.js', {
    ...Object.fromEntries(SERVICE_SETTING_NAMES.map((name) => [name, origin])),
    ...settings,
    ...env,
  });
}

export async function request({ origin }, path) {
  const [response] = await once(get(origin + path, { agent, headers: { 'accept-encoding': 'gzip, br' } }), 'response');
  return { status: response.statusCode, headers: response.headers, body: Buffer.concat(await response.toArray()) };
}

/** Runs `job` on all connections, for as long as `condition` holds. */
export async function loadWhile(condition, job) {
  const connection = async () => {
    while (condition()) await job();
  };
  await Promise.all(Array.from({ length: CONNECTIONS }, connection));
}

/** Runs `job` that many times, on all connections. */
export function load(count, job) {
  let left = count;
  return loadWhile(() => left-- > 0, job);
}

let serial = 0xb00000000000;
export const newPost = () => `/p/${(serial++).toString(16)}`;
