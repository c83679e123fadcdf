import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { HttpResponse } from 'msw';
import { describe, expect, it } from 'vitest';
import { VERSION } from '../../src/util/package.ts';
import { freePort, get, until } from '../support/instance.ts';
import { ID } from '../support/posts.ts';
import { offprint, temporaryFolder } from '../support/programs.ts';
import { challenge, startStandIn } from '../support/stand-in.ts';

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

describe('serve', () => {
  it('reads a .env saved on Windows, under the environment', async () => {
    const [cwd, port] = [temporaryFolder(), await freePort()];
    writeFileSync(join(cwd, '.env'), utf16(`PORT=${port}\r\n# a note\r\nAPP_DOMAIN="file.example"\r\n`));
    const { origin } = await serve({ ...(await startStandIn()).env, APP_DOMAIN: 'env.example' }, { cwd });
    expect(origin).toBe(`http://127.0.0.1:${port}`);
    expect((await get(origin, '/')).find('ins')[0].text).toBe('env.example');
  });

  it('sets a V8 flag that this Node still has', () => {
    expect(execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' })).toContain('--heap-growing-percent');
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
  it('asks each service once, and tells the allowance', async () => {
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
    [challenge, 1, /refused with a challenge.*HTTPS_PROXY.*Readers get recent posts only/s],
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
