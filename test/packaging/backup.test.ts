// The manual's own commands, under the real tar.
import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { start } from '../support/instance.ts';
import { ID } from '../support/posts.ts';
import { launch, temporaryFolder } from '../support/programs.ts';
import { challenge, page } from '../support/stand-in.ts';

/** Runs the manual's line that starts with `command`, and keeps the archive in `cwd`. */
function runFromManual(command, folder, cwd) {
  const lines = readFileSync('docs/hosting.md', 'utf8').split('\n');
  const line = lines.find((text) => text.startsWith(command));
  return launch('sh', ['-c', line], { cwd, env: { PATH: process.env.PATH, folder } }).ended;
}

/** systemd's StateDirectory is a link to the real folder. */
function linkedFolder() {
  const parent = temporaryFolder();
  mkdirSync(join(parent, 'private'));
  symlinkSync('private', join(parent, 'offprint'));
  return join(parent, 'offprint');
}

it('a backup restores the copies into a running server, and leaves the circuit breakers behind', async () => {
  const [from, to, cwd] = [linkedFolder(), linkedFolder(), temporaryFolder()];
  const { medium, get, runtime } = await start({ CACHE_DIR: from });
  const id = medium.add(['Backed up.']);
  await get(`/p/${id}`);
  medium.override.api = () => page(429, '', { 'retry-after': '7200' });
  await get(`/p/${ID}`);
  await runtime.close();
  expect(readdirSync(join(from, 'v1/pause'))).not.toEqual([]);
  expect((await runFromManual('tar --create', from, cwd)).status).toBe(0);

  medium.override.api = challenge;
  const restored = await start({ CACHE_DIR: to }, medium);
  expect(await runFromManual('tar --extract', to, cwd)).toMatchObject({ status: 0, stderr: '' });
  expect(readdirSync(join(to, 'v1'))).not.toContain('pause');
  expect((await restored.get(`/p/${id}`)).text).toContain('Backed up.');
});

it('a backup exits 0 while the server writes', async () => {
  const [folder, cwd] = [linkedFolder(), temporaryFolder()];
  const { medium, get } = await start({
    CACHE_DIR: folder,
    RATE_LIMIT_PER_MINUTE: '0',
    MEDIUM_REQUESTS_PER_MINUTE: '0',
  });
  const read = () => get(`/p/${medium.add()}`);
  for (let count = 0; count < 200; count += 1) await read();

  let isDone = false;
  const readers = Array.from({ length: 8 }, async () => {
    while (!isDone) await read();
  });
  const statuses = [];
  for (let run = 0; run < 5; run += 1) statuses.push((await runFromManual('tar --create', folder, cwd)).status);
  isDone = true;
  await Promise.all(readers);
  expect(statuses).toEqual([0, 0, 0, 0, 0]);
});

it('a backup of a folder that is not there fails', async () => {
  const cwd = temporaryFolder();
  expect((await runFromManual('tar --create', join(cwd, 'mistyped'), cwd)).status).not.toBe(0);
});
