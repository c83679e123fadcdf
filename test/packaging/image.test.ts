// Builds the Dockerfile with buildah. No registry is needed: the base is a stand-in made of this machine's Node.
import {
  cpSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { freePort } from '../support/instance.ts';
import { launch, need, temporaryFolder } from '../support/programs.ts';
import { expectToServe, MACHINE, shell } from './serving.ts';

const CERTIFICATES = '/etc/ssl/certs/ca-certificates.crt';

/** Busybox, Node with its libraries, npm, the certificates, and a user `node`. */
async function writeBase(root, busybox) {
  const copy = (from, to = from) => cpSync(realpathSync(from), join(root, to), { recursive: true });
  const libraries = (await shell(`ldd "${process.execPath}" ${busybox} || true`)).match(/\/\S+(?= \()/g);
  for (const path of [process.execPath, CERTIFICATES, ...libraries]) copy(path);
  copy(busybox, 'bin/busybox');
  copy(dirname(dirname(realpathSync(await shell('command -v npm')))), 'opt/npm');
  const applets = (await shell(`${busybox} --list`)).split('\n').filter((name) => name !== 'busybox');
  for (const name of applets) symlinkSync('busybox', join(root, 'bin', name));
  for (const folder of ['tmp', 'usr/bin']) mkdirSync(join(root, folder), { recursive: true });
  const links = { 'bin/node': process.execPath, 'bin/npm': '/opt/npm/bin/npm-cli.js', 'usr/bin/env': '/bin/busybox' };
  for (const [path, target] of Object.entries(links)) symlinkSync(target, join(root, path));
  writeFileSync(join(root, 'etc/passwd'), 'root:x:0:0::/tmp:/bin/sh\nnode:x:1000:1000::/tmp:/bin/sh\n');
  writeFileSync(join(root, 'etc/group'), 'root:x:0:\nnode:x:1000:\n');
}

it('the image is small, loads all its code, and serves as a user who can write only to the cache', {
  timeout: 900_000,
}, async (context) => {
  const [program, busybox, work] = [need(context, 'buildah'), need(context, 'busybox'), temporaryFolder()];
  const buildah = [program, '--root', `${work}/root`, '--runroot', `${work}/run`, '--storage-driver', 'vfs'];
  const run = (words) => shell(`${buildah.join(' ')} ${words}`, process.cwd());
  const build = 'build --quiet --isolation chroot --pull=never --format docker';

  await writeBase(join(work, 'base/files'), busybox);
  const settings = `ENV PATH=/bin SSL_CERT_FILE=${CERTIFICATES} NODE_EXTRA_CA_CERTS=${CERTIFICATES} npm_config_registry=${await shell('npm config get registry')}`;
  writeFileSync(join(work, 'base/Dockerfile'), `FROM scratch\nCOPY files /\n${settings}\nRUN node --version\n`);
  const [, base] = /^FROM (\S+)/.exec(readFileSync('Dockerfile', 'utf8'));
  await run(`${build} --tag docker.io/library/${base} ${work}/base`).catch(({ message }) => {
    const refusal = /.*(?:not permitted|permission denied|user namespace).*/i.exec(message);
    if (refusal) context.skip(`This machine refuses buildah: ${refusal[0]}`);
    throw new Error(message);
  });

  await run(`${build} --tag offprint .`);
  const { config } = JSON.parse(await run('inspect --type image offprint')).Docker;
  const container = await run('from --pull=never offprint');
  const modules = join(await run(`mount ${container}`), 'app/node_modules');
  const files = readdirSync(modules, { recursive: true });
  expect(files.filter((path) => /\.(?:node|map|ts)$|^(?:typescript|vitest)\/./.test(path))).toEqual([]);
  expect(readdirSync(dirname(modules))).not.toContain('src');
  expect(files.reduce((sum, path) => sum + statSync(join(modules, path)).size, 0)).toBeLessThan(20e6);

  const inside = (env, command) => [
    ...[...buildah, 'run', '--isolation', 'chroot'],
    ...Object.entries(env).flatMap(([name, value]) => ['--env', `${name}=${value}`]),
    ...[container, '--', ...command],
  ];
  const ended = (env, command) => launch(program, inside(env, command).slice(1), { env: MACHINE }).ended;
  const importAll = `for (const name of fs.readdirSync('dist', { recursive: true }))
    if (/(?<!cli)\\.js$/.test(name)) import('./dist/' + name)`;
  expect(await ended({}, ['node', '-e', importAll])).toMatchObject({ status: 0, stderr: '' });
  expect((await ended({}, ['sh', '-c', 'id -un; touch /app/a || echo refused'])).stdout).toBe('node\nrefused\n');

  const health = async (PORT) => (await ended({ PORT }, config.Healthcheck.Test.slice(1))).status;
  const own = { HOST: '127.0.0.1', CACHE_DIR: '/var/lib/offprint' };
  const server = await expectToServe((env) => inside({ ...env, ...own }, [...config.Entrypoint, ...config.Cmd]));
  expect(await health(server.port)).toBe(0);
  expect(await health(`'${server.port}'`)).toBe(0);
  expect(await health(await freePort())).toBe(1);
  expect(readdirSync(join(modules, '../../var/lib/offprint/v1/post'))).toHaveLength(1);
  await server.stop();
});
