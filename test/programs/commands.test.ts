import { execFileSync } from 'node:child_process';
import { chownSync, existsSync, mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join, resolve } from 'node:path';
import { HttpResponse } from 'msw';
import { describe, expect, it } from 'vitest';
import { VERSION } from '../../src/util/package.ts';
import { freePort, get, start, until } from '../support/instance.ts';
import { code, ID } from '../support/posts.ts';
import { launch, need, offprint, temporaryFolder } from '../support/programs.ts';
import { challenge, listen, page, startStandIn } from '../support/stand-in.ts';

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

async function serve(env, options) {
  const run = offprint([], env, options);
  await until(() => run.stdout.includes('\n'));
  return { run, origin: /http:\S+/.exec(run.stdout)[0] };
}

it('--version prints the version', async () =>
  expect((await offprint(['--version'], {}).ended).stdout).toBe(`${VERSION}\n`));

it.each([
  [['serve'], { PORT: 'eighty' }, 'PORT must be'],
  [['serve'], { CACHE_DIR: join(process.execPath, 'below-a-file') }, 'CACHE_DIR must be'],
  [['publish'], {}, 'no command "publish"'],
  [['--colour'], {}, '--colour'],
  [['save'], {}, 'at least one URL'],
  [['save', 'absent.csv'], {}, 'Cannot read the list in "absent.csv" (ENOENT)'],
  [['save', '--format', 'pdf', ID], {}, '--format must be'],
])('%j with %j stops with one line', async (args, env, words) => {
  const { status, stderr } = await offprint(args, { ...(await startStandIn()).env, ...env }).ended;
  expect(status).toBe(2);
  expect(stderr.trim().split('\n')).toEqual([expect.stringContaining(words)]);
});

it.each([[['save', ID]], [['doctor']]])('%j ends behind a SOCKS proxy that stalls', async (args) => {
  const proxy = createServer((socket) => socket.on('error', () => {}).once('data', () => socket.write('\x05\x00')));
  const settings = { ALL_PROXY: `socks5://127.0.0.1:${await listen(proxy)}`, UPSTREAM_TIMEOUT_SECONDS: '0.2' };
  expect((await offprint(args, { ...(await startStandIn()).env, ...settings }).ended).status).toBe(1);
});

describe('serve', () => {
  it('reads a .env saved on Windows, under the environment', async () => {
    const [cwd, port] = [temporaryFolder(), await freePort()];
    writeFileSync(join(cwd, '.env'), utf16(`PORT=${port}\r\n# a note\r\nAPP_DOMAIN="file.example"\r\n`));
    const { origin } = await serve({ ...(await startStandIn()).env, APP_DOMAIN: 'env.example' }, { cwd });
    expect(origin).toBe(`http://127.0.0.1:${port}`);
    expect((await get(origin, '/')).find('ins')[0].text).toBe('env.example/');
  });

  it('goes on serving when its log and its output cannot be written', async (context) => {
    if (!existsSync('/dev/full')) context.skip('This needs /dev/full.');
    const [medium, PORT] = [await startStandIn(), await freePort()];
    const command = ['-c', 'exec "$0" "$1" >/dev/full 2>&1', process.execPath, resolve('dist/src/cli.js')];
    launch('/bin/sh', command, { cwd: temporaryFolder(), env: { ...medium.env, PORT } });
    const read = (path) => get(`http://127.0.0.1:${PORT}`, path);
    await until(() => read('/healthz').catch(() => false));
    medium.override.api = challenge;
    expect([(await read(`/${ID}`)).status, (await read('/example')).status]).toEqual([503, 200]);
  });

  it('exports again after a moment without file descriptors', async (context) => {
    const prlimit = need(context, 'prlimit');
    const medium = await startStandIn();
    const { run, origin } = await serve({ ...medium.env, PORT: '0' });
    const limitFiles = (count) => execFileSync(prlimit, ['--pid', String(run.child.pid), `--nofile=${count}:`]);
    const url = `${origin}/${medium.add([code('let a', 'javascript')])}`;
    await (await fetch(url)).text();
    limitFiles(3);
    // This reuses the open connection, so the request arrives and the worker thread fails to start.
    const during = await fetch(`${url}?format=md`);
    limitFiles(1024);
    expect(during.status).toBe(503);
    expect((await fetch(`${url}?format=md`)).status).toBe(200);
  });

  it('says that its port is in use', async () => {
    const { origin, env } = await startStandIn();
    expect((await offprint([], { ...env, PORT: new URL(origin).port }).ended).stderr).toMatch(
      /^offprint: Port \d+ is already in use.*\n$/,
    );
  });

  it('listens on a socket that a crash has left, but not over a live one or a file', async () => {
    const cwd = temporaryFolder();
    const env = { ...(await startStandIn()).env, LISTEN_SOCKET: 'web.sock' };
    writeFileSync(join(cwd, 'mine'), '');
    const first = offprint([], env, { cwd });
    await until(() => first.stdout.includes('ready at unix:web.sock'));
    const refused = ['web.sock', 'mine'].map((LISTEN_SOCKET) => offprint([], { ...env, LISTEN_SOCKET }, { cwd }).ended);
    expect((await Promise.all(refused)).map(({ status }) => status)).toEqual([2, 2]);
    first.child.kill('SIGKILL');
    await first.ended;

    const second = offprint([], env, { cwd });
    await until(() => second.stdout);
    const socket = connect(join(cwd, 'web.sock'));
    socket.write('GET /healthz HTTP/1.0\r\n\r\n');
    expect((await socket.toArray()).join('')).toMatch(/^HTTP\/1.1 200/);
  });

  it.each(['SIGTERM', 'SIGINT'])('%s lets a request finish, and then it exits 0', async (signal) => {
    const medium = await startStandIn();
    const { run, origin } = await serve({ ...medium.env, PORT: '0' });
    const spare = connect(new URL(origin).port, '127.0.0.1').resume();
    medium.override.api = async () => {
      run.child.kill(signal);
      await until(() => spare.closed);
    };
    expect((await get(origin, `/${medium.add()}`)).status).toBe(200);
    expect((await run.ended).status).toBe(0);
  });
});

describe('doctor', () => {
  const doctor = async (medium, env) => (await offprint(['doctor'], { ...medium.env, ...env }).ended).stdout;

  /** A folder with one post, two images and an open circuit breaker, while Medium responds again. */
  async function usedFolder() {
    const CACHE_DIR = temporaryFolder();
    const { medium, get, runtime } = await start({ CACHE_DIR });
    for (const path of [`/${medium.add()}`, '/_/image/700/a', '/_/image/700/b']) await get(path);
    medium.override.api = () => page(429, '', { 'retry-after': '7200' });
    await get(`/${ID}`);
    await runtime.close();
    medium.override = {};
    return { medium, CACHE_DIR };
  }

  it('warns of a stored circuit breaker, and does not claim that readers get everything', async () => {
    const { medium, CACHE_DIR } = await usedFolder();
    expect(await doctor(medium, { CACHE_DIR })).toMatch(
      /^warn.*breaker is open.*1(19|20) minutes.*Readers get recent posts only/ms,
    );
  });

  it('the log names that breaker when it turns a reader away', async () => {
    const { medium, CACHE_DIR } = await usedFolder();
    const { get, log } = await start({ CACHE_DIR }, medium);
    expect((await get(`/${medium.add()}`)).status).toBe(503);
    expect(log()).toContain('medium: its circuit breaker is open');
  });

  it("finds no breaker once the manual's folder is removed, and still counts what is cached", async () => {
    const { medium, CACHE_DIR } = await usedFolder();
    rmSync(join(CACHE_DIR, 'v1/pause'), { recursive: true });
    expect(await doctor(medium, { CACHE_DIR })).toMatch(/holds 1 post and 2 images.*Readers get everything/s);
  });

  it('warns of a disk with less room than CACHE_DISK_MB', async () => {
    const env = { CACHE_DIR: temporaryFolder(), CACHE_DISK_MB: '10000000' };
    expect(await doctor(await startStandIn(), env)).toMatch(/^warn.*less than CACHE_DISK_MB/m);
  });

  it.each(['', 'not/made/yet'])('leaves nothing in the folder %j', async (name) => {
    const folder = temporaryFolder();
    await doctor(await startStandIn(), { CACHE_DIR: join(folder, name) });
    expect(readdirSync(folder)).toEqual([]);
  });

  it('and the log name the subfolders that an older release left to root', async (context) => {
    if (process.getuid?.() !== 0) context.skip('This needs root.');
    const [medium, CACHE_DIR] = [await startStandIn(), temporaryFolder()];
    mkdirSync(join(CACHE_DIR, 'v1/post'), { recursive: true });
    for (const name of ['', 'v1']) chownSync(join(CACHE_DIR, name), 4321, 4321);
    expect(await doctor(medium, { CACHE_DIR })).toMatch(/^FAIL.*another user owns v1\/post/m);
    expect((await start({ CACHE_DIR }, medium)).log()).toContain('v1/post');
  });

  it("requests each service once, and reports GitHub's rate limit", async () => {
    const medium = await startStandIn();
    medium.override.gist = () =>
      HttpResponse.json({ files: {} }, { headers: { 'x-ratelimit-remaining': '7', 'x-ratelimit-limit': '60' } });
    const { status, stdout } = await offprint(['doctor'], {
      ...medium.env,
      REDIS_URL: `redis://127.0.0.1:${await freePort()}`,
    }).ended;
    expect(status).toBe(0);
    expect(stdout).toMatch(
      /^Settings in force.*PORT=8080.*accepts the full query.*7 of 60.*FAIL +Redis.*ECONNREFUSED/s,
    );
    expect(medium.requests.map(({ service }) => service).sort()).toEqual([
      'api',
      'embed',
      'feed',
      'gist',
      'image',
      'raw',
      'short',
    ]);
  });

  it.each([
    [challenge, 1, /refused with a challenge.*FOLLOW.*HTTPS_PROXY.*Readers get recent posts only/s],
    [
      ({ query }) => (query.includes('postResult') ? HttpResponse.json({}, { status: 400 }) : undefined),
      0,
      /rejects the full query/,
    ],
  ])('says how Medium turns it away (%#)', async (fault, exitStatus, words) => {
    const medium = await startStandIn();
    medium.override.api = fault;
    expect(await offprint(['doctor'], medium.env).ended).toMatchObject({
      status: exitStatus,
      stdout: expect.stringMatching(words),
    });
  });
});
