import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { HttpResponse } from 'msw';
import { describe, expect, it } from 'vitest';
import { VERSION } from '../src/base/package.ts';
import { decodeSavedText } from '../src/base/saved-text.ts';
import { listedIn } from '../src/commands/address-list.ts';
import { freePort, get, until } from './support/instance.ts';
import { ID, picture } from './support/posts.ts';
import { offprint, temporaryFolder } from './support/programs.ts';
import { challenge, PNG, startStandIn } from './support/stand-in.ts';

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
  [['save'], {}, 'at least one address'],
  [['save', '--format', 'pdf', ID], {}, '--format must be'],
])('%j with %j stops with one line', async (args, env, words) => {
  const { status, stderr } = await offprint(args, { ...(await startStandIn()).env, ...env }).ended;
  expect([status, stderr.trim().split('\n')]).toEqual([2, [expect.stringContaining(words)]]);
});

describe('serve', () => {
  it('reads a .env saved on Windows, under the environment', async () => {
    const [cwd, port] = [temporaryFolder(), await freePort()];
    writeFileSync(join(cwd, '.env'), utf16(`PORT=${port}\r\n# a note\r\nAPP_DOMAIN="file.example"\r\n`));
    const { origin } = await serve({ ...(await startStandIn()).env, APP_DOMAIN: 'env.example' }, { cwd });
    expect([origin, (await get(origin, '/')).find('ins')[0].text]).toEqual([`http://127.0.0.1:${port}`, 'env.example']);
  });

  it('says that its port is in use', async () => {
    const { origin, env } = await startStandIn();
    expect((await offprint([], { ...env, PORT: new URL(origin).port }).ended).stderr).toMatch(
      /^offprint: Port \d+ is already in use.*\n$/,
    );
  });

  it.each(['SIGTERM', 'SIGINT'])('%s lets a request finish, and then it exits 0', async (signal) => {
    const medium = await startStandIn();
    const { run, origin } = await serve({ ...medium.env, PORT: '0' });
    const spare = connect(new URL(origin).port, '127.0.0.1').resume();
    medium.instead.api = async () => {
      run.child.kill(signal);
      await until(() => spare.closed);
    };
    expect([(await get(origin, `/${medium.add()}`)).status, (await run.ended).status]).toEqual([200, 0]);
  });
});

describe('save', () => {
  it('prints one Markdown article, and nothing else', async () => {
    const medium = await startStandIn();
    const { status, stdout, stderr } = await offprint(['save', `medium.com/p/${medium.add(['Body.'])}`], medium.env)
      .ended;
    expect([status, stdout, stderr]).toEqual([0, expect.stringMatching(/^---\n.*\nBody\.\n$/s), '']);
  });

  it('goes on past failures, names them, and overwrites nothing', async () => {
    const [medium, cwd] = [await startStandIn(), temporaryFolder()];
    writeFileSync(join(cwd, 'a-title.md'), 'mine');
    const id = medium.add();
    const input = utf16([ID, 'medium.com/tag/\x1b[2Jx', id, id].join('\r\n'));
    const { status, stderr } = await offprint(['save', '-'], medium.env, { cwd, input }).ended;
    expect([status, readdirSync(cwd), readFileSync(join(cwd, 'a-title.md'), 'utf8')]).toEqual([
      1,
      ['a-title-2.md', 'a-title.md'],
      'mine',
    ]);
    expect(stderr).toMatch(new RegExp(`${ID}: No such post.*\n.*tag.*not a post.*\n.*already exists`));
    expect(stderr).not.toContain('\x1b');
  });

  it('writes HTML that needs no other file', async () => {
    const [medium, out] = [await startStandIn(), join(temporaryFolder(), 'new')];
    await offprint(['save', '--format', 'html', '--out', out, medium.add([picture('1*a.png')])], medium.env).ended;
    const html = readFileSync(join(out, 'a-title.html'), 'utf8');
    expect(html).toContain(`src="data:image/png;base64,${PNG.toString('base64')}"`);
    expect(html).not.toMatch(/<link|(src=|url\()"(?!data:)/);
  });

  it("waits for the instance's allowance", async () => {
    const medium = await startStandIn();
    const run = offprint(['save', medium.add(), medium.add()], { ...medium.env, MEDIUM_REQUESTS_PER_MINUTE: '1' });
    await until(() => run.stderr.includes('Waiting'));
    expect(medium.requests).toHaveLength(1);
  });

  const [A, B] = [`https://medium.com/p/${ID}`, 'https://medium.com/p/ba9876543210'];
  it.each([
    ['a byte-order mark and CRLF', Buffer.from(`\ufeff${A}\r\n\r\n${B}\r\n`)],
    ['big-endian UTF-16', utf16(`${A}\n${B}`).swap16()],
    ['old Mac line ends', Buffer.from(`${A}\r${B}`)],
    ['comments and Markdown', Buffer.from(`# To read\n- [One](${A})\n#${A}\n* <${B}>`)],
    ['a spreadsheet', Buffer.from(`Title;URL\n"One; two";${A};3\nThree;"${B}"\n;;`)],
    ['one line', Buffer.from(`${A}, ${B}`)],
  ])('reads a list with %s', (_, bytes) => {
    expect(listedIn(decodeSavedText(bytes)).map(({ target }) => target.id)).toEqual([ID, 'ba9876543210']);
  });
});

describe('doctor', () => {
  it('asks each service once, and tells the allowance', async () => {
    const medium = await startStandIn();
    medium.instead.gist = () =>
      HttpResponse.json({ files: {} }, { headers: { 'x-ratelimit-remaining': '7', 'x-ratelimit-limit': '60' } });
    const { status, stdout } = await offprint(['doctor'], {
      ...medium.env,
      REDIS_URL: `redis://127.0.0.1:${await freePort()}`,
    }).ended;
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/accepts the full query.*7 of 60.*FAIL +Redis.*ECONNREFUSED/s),
    ]);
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
    [challenge, 1, /refused with a challenge.*HTTPS_PROXY/],
    [
      ({ query }) => (query.includes('postResult') ? HttpResponse.json({}, { status: 400 }) : undefined),
      0,
      /rejects the full query/,
    ],
  ])('says how Medium turns it away (%#)', async (fault, exitStatus, words) => {
    const medium = await startStandIn();
    medium.instead.api = fault;
    expect(await offprint(['doctor'], medium.env).ended).toMatchObject({
      status: exitStatus,
      stdout: expect.stringMatching(words),
    });
  });
});
