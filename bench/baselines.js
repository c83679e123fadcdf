// Other servers that send the same bytes as Offprint does for a visit.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { brotliDecompressSync } from 'node:zlib';
import { request, scratch, startServer } from './servers.js';

/** What a new reader fetches: the page, its styles, three fonts and its images. Each response is saved as a file. */
export async function recordVisit(offprint, page) {
  const textOf = async (path) => brotliDecompressSync((await request(offprint, path)).body).toString();
  const html = await textOf(page);
  const [sheet] = /\/_\/assets\/[^"]+\.css/.exec(html);
  const fonts = (await textOf(sheet)).match(/[\w.-]+\.woff2/g).slice(0, 3);
  const paths = [page, sheet, ...fonts.map((name) => `/_/assets/${name}`), ...html.match(/(?<= src=")[^"]+/g)];
  return Promise.all(
    paths.map(async (path, index) => {
      const response = await request(offprint, path);
      const { date, connection, 'keep-alive': keepAlive, ...headers } = response.headers;
      const file = join(scratch, `file-${index}`);
      writeFileSync(file, response.body);
      return { path, headers, file, bytes: response.body.length };
    }),
  );
}

export function startBareNode(medium, files) {
  return startServer('bare.js', { MEDIUM_URL: medium.origin, FILES: JSON.stringify(files) });
}

/** Undefined where nginx is not installed, or /proc cannot say what it has used. */
export async function startNginx(files) {
  if (process.platform !== 'linux') return undefined;
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address();
  await once(probe.close(), 'close');

  const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${scratch};`);
  const locations = files.map(({ path, file }) => `location = "${decodeURI(path)}" { alias ${file}; }`);
  writeFileSync(
    join(scratch, 'nginx.conf'),
    `daemon off; master_process off; pid pid; error_log stderr; events {}
    http { access_log off; sendfile on; keepalive_requests 1000000; keepalive_timeout 600; ${paths.join(' ')}
    server { listen 127.0.0.1:${port}; ${locations.join(' ')} } }`,
  );
  const child = spawn('nginx', ['-p', scratch, '-c', 'nginx.conf', '-e', 'stderr'], { stdio: 'inherit' });
  if (!(await once(child, 'spawn').catch(() => false))) return undefined;
  process.on('exit', () => child.kill('SIGKILL'));
  await sleep(500);
  async function usage() {
    const [user, system] = readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11, 13);
    return { cpuMicros: (Number(user) + Number(system)) * 10_000 };
  }
  return { origin: `http://127.0.0.1:${port}`, usage };
}
