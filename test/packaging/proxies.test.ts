// The shipped files and the manual's snippets, under the real programs. Only names and ports are changed.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join, resolve } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { freePort, get, start, until } from '../support/instance.ts';
import { ID, KEY, picture } from '../support/posts.ts';
import { launch, need, temporaryFolder } from '../support/programs.ts';
import { page } from '../support/stand-in.ts';

/** The manual's first code block in a language, or a later one. */
const snippet = (language, index = 0) =>
  [...readFileSync('docs/hosting.md', 'utf8').matchAll(new RegExp(`\`\`\`${language}\n(.*?)\`\`\``, 'gs'))][index][1];
const onLoopback = (caddyfile) => caddyfile.replace('{\n', '{\n\tadmin off\n\tdefault_bind 127.0.0.1\n');
const envIn = (folder) => ({ PATH: process.env.PATH, HOME: folder });
const answersAt = (origin) => until(() => get(origin, '/healthz').catch(() => false));

const PROXIES = {
  caddy(program, folder, port, backEnd) {
    const site = snippet('caddyfile').replace('read.example.org', `http://127.0.0.1:${port}`);
    writeFileSync(join(folder, 'Caddyfile'), onLoopback(site.replace('127.0.0.1:8080', backEnd)));
    return launch(program, ['run'], { cwd: folder, env: envIn(folder) });
  },
  nginx(program, folder, port, backEnd) {
    const paths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${folder};`);
    const server = `listen 127.0.0.1:${port}; ${snippet('nginx').replace('127.0.0.1:8080', backEnd)}`;
    writeFileSync(
      join(folder, 'nginx.conf'),
      `daemon off; master_process off; pid pid; error_log stderr; events {}
      http { access_log access.log; ${paths.join(' ')} server { ${server} } }`,
    );
    return launch(program, ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);
  },
};

async function expectWholePost(origin, base, medium) {
  const page = await get(origin, `${base}/https://medium.com/p/${medium.add(['Served.', picture('1*a.png')])}`);
  const parts = [page.find('img')[0].src, page.find('link').find(({ rel }) => rel === 'stylesheet').href];
  const types = await Promise.all(parts.map(async (path) => (await get(origin, path)).headers['content-type']));
  expect([page.byId('n0').text, ...types]).toEqual(['Served.', 'image/png', expect.stringContaining('text/css')]);
}

it.for(Object.keys(PROXIES))(
  "the manual's %s snippet serves, tells who asks, and logs no reader",
  async (name, context) => {
    const program = need(context, name);
    const instance = await start({ TRUST_PROXY: '1', RATE_LIMIT_PER_MINUTE: '1' });
    const [ports, folder] = [[await freePort(), await freePort()], temporaryFolder()];
    const [up, down] = ports.map((port) => `http://127.0.0.1:${port}`);
    PROXIES[name](program, temporaryFolder(), ports[0], new URL(instance.origin).host);
    const failing = PROXIES[name](program, folder, ports[1], `127.0.0.1:${await freePort()}`);
    await Promise.all([up, down].map(answersAt));

    await expectWholePost(up, '', instance.medium);
    expect((await get(up, `/${ID}`, { 'x-forwarded-for': '192.0.2.1' })).status).toBe(429);
    expect((await get(down, `/${ID}?sk=${KEY}`)).status).toBe(502);
    failing.child.kill();
    const { stdout, stderr } = await failing.ended;
    expect(stdout + stderr + (name === 'nginx' ? readFileSync(join(folder, 'access.log')) : '')).not.toContain(ID);
  },
);

/** Gives every name the two addresses that Compose's own name server would give `replica`. */
async function startNameServer() {
  const server = createSocket('udp4').on('message', (query, { port, address }) => {
    const question = query.subarray(12, query.indexOf(0, 12) + 5);
    const hosts = question.at(-3) === 1 ? [1, 2] : [];
    const head = [query[0], query[1], 0x85, 0x80, 0, 1, 0, hosts.length, 0, 0, 0, 0];
    const records = hosts.flatMap((host) => [0xc0, 12, 0, 1, 0, 1, 0, 0, 0, 60, 0, 4, 127, 0, 0, host]);
    server.send(Buffer.from([...head, ...question, ...records]), port, address);
  });
  await once(server.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close());
  return `udp/127.0.0.1:${server.address().port}`;
}

/** It accepts nothing, and once its queue is full a connection gets no response at all. */
async function startSilentReplica(port) {
  const script = `net.createServer().listen({ host: '127.0.0.2', port: ${port}, backlog: 1 }, () => {
    fs.writeSync(1, 'listening');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);
  })`;
  const run = launch(process.execPath, ['-e', script]);
  await until(() => run.stdout);
  const queue = Array.from({ length: 8 }, () => connect(port, '127.0.0.2').on('error', () => {}));
  onTestFinished(() => queue.map((socket) => socket.destroy()));
}

it("the replicas' Caddyfile serves under a sub-path while one replica is silent", async (context) => {
  need(context, 'caddy');
  const [port, folder] = [await freePort(), temporaryFolder()];
  const APP_DOMAIN = `127.0.0.1:${port}/read/`;
  const { origin, medium } = await start({ APP_DOMAIN });
  await startSilentReplica(new URL(origin).port);
  cpSync('deploy', folder, { recursive: true });
  const replicas = `replica 8080 {`;
  const local = `replica ${new URL(origin).port} {\nresolvers ${await startNameServer()}`;
  writeFileSync(
    join(folder, 'Caddyfile'),
    onLoopback(readFileSync('deploy/Caddyfile', 'utf8').replace(replicas, local)),
  );
  launch('sh', [join(folder, 'caddy.sh'), 'run'], { env: { ...envIn(folder), APP_DOMAIN } });
  await answersAt(`http://127.0.0.1:${port}`);
  for (let turn = 0; turn < 4; turn += 1) await expectWholePost(`http://127.0.0.1:${port}`, '/read', medium);
});

/** The statuses that two readers get for a new post each, through one edge, where a client may have one. */
async function statusesOfTwoReaders(origin, medium) {
  const statuses = [];
  for (const ip of ['192.0.2.1', '192.0.2.2'])
    statuses.push((await get(origin, `/${medium.add()}`, { 'x-forwarded-for': ip })).status);
  return statuses;
}

async function startBehindCdn(context) {
  const [program, port, folder] = [need(context, 'caddy'), await freePort(), temporaryFolder()];
  const { origin, medium } = await start({ TRUST_PROXY: '2', RATE_LIMIT_PER_MINUTE: '1' });
  const site = snippet('caddyfile', 1)
    .replace('read.example.org', `http://127.0.0.1:${port}`)
    .replace('127.0.0.1:8080', new URL(origin).host)
    .replace(/trusted_proxies .*/, 'trusted_proxies 127.0.0.0/8');
  writeFileSync(join(folder, 'Caddyfile'), onLoopback('{\n}\n') + site);
  launch(program, ['run'], { cwd: folder, env: envIn(folder) });
  await answersAt(`http://127.0.0.1:${port}`);
  return { origin: `http://127.0.0.1:${port}`, medium };
}

it("with the manual's CDN snippet, each reader has a limit of their own", async (context) => {
  const { origin, medium } = await startBehindCdn(context);
  expect(await statusesOfTwoReaders(origin, medium)).toEqual([200, 200]);
});

it("with the manual's CDN snippet, our 502 page leaves as a 503, which a CDN passes on", async (context) => {
  const { origin, medium } = await startBehindCdn(context);
  medium.override.api = () => page(500, '');
  expect(await get(origin, `/${ID}`)).toMatchObject({ status: 503, text: expect.stringContaining('Wayback') });
});

it.for([
  ['127.0.0.0/8 10.0.0.0/8', [200, 200]],
  ['', [200, 429]],
])(
  "with CDN_IP_RANGES=%j, the replicas' Caddyfile believes X-Forwarded-For or not",
  async ([CDN_IP_RANGES, statuses], context) => {
    need(context, 'caddy');
    const [port, folder] = [await freePort(), temporaryFolder()];
    const [, TRUST_PROXY] = /TRUST_PROXY: (\d)/.exec(readFileSync('compose.yaml', 'utf8'));
    const { origin, medium } = await start({ TRUST_PROXY, RATE_LIMIT_PER_MINUTE: '1' });
    cpSync('deploy', folder, { recursive: true });
    const caddyfile = readFileSync('deploy/Caddyfile', 'utf8').replace(
      /dynamic a[^}]*\}/,
      `to ${new URL(origin).host}`,
    );
    writeFileSync(join(folder, 'Caddyfile'), onLoopback(caddyfile));
    launch('sh', [join(folder, 'caddy.sh'), 'run'], {
      env: { ...envIn(folder), APP_DOMAIN: `127.0.0.1:${port}`, CDN_IP_RANGES },
    });
    await answersAt(`http://127.0.0.1:${port}`);
    expect(await statusesOfTwoReaders(`http://127.0.0.1:${port}`, medium)).toEqual(statuses);
  },
);

it.for([
  ['', ':80', 'localhost'],
  ['example.org/read', ':443', 'example.org'],
  ['http://example.org:81/', ':81', 'example.org'],
  ['abcdef.onion/read', ':80', 'abcdef.onion'],
])('for APP_DOMAIN=%s, Caddy listens on %s', async ([APP_DOMAIN, port, host], context) => {
  need(context, 'caddy');
  const { stdout } = await launch('sh', ['deploy/caddy.sh', 'adapt'], {
    env: { ...envIn(temporaryFolder()), APP_DOMAIN },
  }).ended;
  const { listen, routes } = JSON.parse(stdout).apps.http.servers.srv0;
  expect(listen).toEqual([port]);
  expect(routes[0].match).toEqual([{ host: [host] }]);
});

it('systemd finds no fault in the unit, and rates its exposure at 2.0 or less', async (context) => {
  const [program, unit] = [need(context, 'systemd-analyze'), resolve('deploy/offprint.service')];
  expect(await launch(program, ['verify', unit]).ended).toMatchObject({ status: 0, stderr: '' });
  const { status, stdout } = await launch(program, ['security', '--offline=true', '--threshold=20', unit]).ended;
  expect(status, stdout).toBe(0);
});
