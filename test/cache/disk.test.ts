import { chownSync, cpSync, promises as fs, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { basename, dirname, join } from 'node:path';
import { HttpResponse } from 'msw';
import { expect, it, onTestFinished, vi } from 'vitest';
import { fakeClock, gate, start, until } from '../support/instance.ts';
import { feed, framed, ID, KEY, wirePost } from '../support/posts.ts';
import { offprint, temporaryFolder } from '../support/programs.ts';
import { challenge, PNG, page, startStandIn } from '../support/stand-in.ts';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());

/** `restart` stops the instance, and starts another on the same folder. */
async function startWithFolder(settings) {
  const [medium, folder] = [await startStandIn(), temporaryFolder()];
  const lives = [];
  async function restart(between) {
    await lives.at(-1)?.runtime.close();
    between?.();
    lives.push(await start({ CACHE_DIR: folder, ...settings }, medium));
  }
  await restart();
  return { medium, folder, restart, get: (path) => lives.at(-1).get(path), log: () => lives.at(-1).log() };
}

const EVERYTHING = [
  `/${ID}?sk=${KEY}`,
  '/_/image/700/1*a.png',
  '/@link/aB3dE5gH7j',
  '/@author/feed00000001',
  '/aaaaaaaaaaaa',
];

async function readEverything(get) {
  const responses = [];
  for (const path of EVERYTHING) responses.push(await get(path));
  expect(responses.map(({ status }) => status)).toEqual([200, 200, 302, 200, 503]);
  expect(responses[0].byId('n1').text).toBe('aIn a gist');
  expect(responses[1].body.equals(PNG)).toBe(true);
}

function offerEverything(medium) {
  medium.gists.set('1', { a: 'In a gist' });
  medium.posts.set(ID, wirePost(['A preview.'], { isPreview: true }));
  medium.posts.set(`${ID}:${KEY}`, wirePost(['For friends.', framed('https://gist.github.com/1')]));
  medium.shortLinks.set('aB3dE5gH7j', `https://medium.com/p/${ID}`);
  medium.feeds.set('@author', feed({ id: 'feed00000001', html: '<p>Fed.</p>' }));
  medium.override.api = ({ variables }) => (variables.id === ID ? undefined : challenge());
}

it('everything outlives a restart, an open breaker too, and the folder tells nothing', async () => {
  const { medium, folder, restart, get } = await startWithFolder();
  offerEverything(medium);
  await readEverything(get);
  await restart();
  medium.requests = [];
  await readEverything(get);
  expect(medium.requests).toEqual([]);
  const all = filesIn(folder).map((path) => path + readFileSync(path, 'latin1'));
  expect(all.join()).not.toMatch(new RegExp(`${ID}|${KEY}|For friends|aB3dE5gH7j|author|IHDR`));
});

async function startOnStoredFolder(name, daysLater) {
  fakeClock();
  vi.setSystemTime(Number(readFileSync(`test/stored/${name}/written-at`, 'utf8')) + daysLater * 86_400_000);
  const instance = await startWithFolder();
  await instance.restart(() => cpSync(`test/stored/${name}`, instance.folder, { recursive: true }));
  return instance;
}

it("release 1.1.0's folder opens with no request, even as a copy that has lost its dates", async () => {
  const { medium, get } = await startOnStoredFolder('folder-v1', 0);
  await readEverything(get);
  expect(medium.requests).toEqual([]);
});

it("release 1.1.0's copies outlive the week that it gave them", async () => {
  const { medium, get, restart } = await startOnStoredFolder('folder-v1', 100);
  for (const service of ['api', 'feed', 'image', 'gist', 'short']) medium.override[service] = challenge;
  await restart();
  await readEverything(get);
});

it.each([
  ['empty', () => ''],
  ['cut short', (bytes) => bytes.subarray(0, -1)],
  ['changed in one place', (bytes) => bytes.map((byte, at) => (at === 30 ? ~byte : byte))],
])('a file that is %s counts as absent', async (_, damage) => {
  const { medium, folder, restart, get } = await startWithFolder();
  offerEverything(medium);
  await readEverything(get);
  const { length } = medium.requests;
  await restart(() => filesIn(folder).map((path) => writeFileSync(path, damage(readFileSync(path)))));
  await readEverything(get);
  expect(medium.requests).toHaveLength(2 * length);
});

it('a full folder gives up its oldest images, and no post', async () => {
  const { medium, folder, restart, get } = await startWithFolder({ CACHE_DISK_MB: '1' });
  medium.override.image = () => new HttpResponse(Buffer.concat([PNG], 100_000));
  const id = medium.add();
  await get(`/${id}`);
  for (let n = 0; n < 30; n += 1) await get(`/_/image/700/${n}`);
  await restart();
  await restart();
  expect(filesIn(folder).reduce((sum, path) => sum + statSync(path).size, 0)).toBeLessThanOrEqual(2 ** 20);
  medium.requests = [];
  for (const path of [`/${id}`, '/_/image/700/29', '/_/image/700/0']) await get(path);
  expect(medium.requests.map((request) => request.id)).toEqual(['0']);
});

it('a post that is read often outlives posts that were read once', async () => {
  const advance = fakeClock();
  const { medium, restart, get } = await startWithFolder({ CACHE_DISK_MB: '0.2', CACHE_TTL_SECONDS: '9999999' });
  const newPost = () => medium.add(['Long. '.repeat(3000)]);
  const [popular, firstOther] = [newPost(), newPost()];
  for (let hour = 0; hour < 30; hour += 1) {
    for (const id of [popular, hour === 0 ? firstOther : newPost()]) await get(`/${id}`);
    advance(3600);
  }
  await restart();
  medium.override.api = challenge;
  expect((await get(`/${popular}`)).status).toBe(200);
  expect((await get(`/${firstOther}`)).status).toBe(503);
});

async function startWithDeletedPost() {
  const advance = fakeClock();
  const instance = await startWithFolder();
  const id = instance.medium.add(['Long. '.repeat(1000)]);
  await instance.get(`/${id}`);
  await instance.restart();
  instance.medium.posts.set(id, { __typename: 'RemovedByUser' });
  advance(8 * 86_400);
  return { ...instance, id };
}

it("a deleted post's text goes from the folder", async () => {
  const { folder, restart, get, id } = await startWithDeletedPost();
  await get(`/${id}`);
  await restart();
  expect(filesIn(folder).map((path) => statSync(path).size < 200)).toEqual([true]);
});

it('expired files and unfinished writes are removed', async () => {
  const advance = fakeClock();
  const { medium, folder, restart, get } = await startWithFolder({ CACHE_STALE_SECONDS: '86400' });
  await get(`/${medium.add()}`);
  await restart(() => writeFileSync(join(folder, 'v1/post/left.tmp'), 'half'));
  advance(2 * 86_400);
  await until(() => filesIn(folder).length === 0);
  expect(filesIn(folder)).toEqual([]);
});

it.each([
  ['two years ahead', {}, 730],
  ['in 1970', {}, -20_000],
  ['in 1970, with CACHE_STALE_SECONDS set', { CACHE_STALE_SECONDS: '86400' }, -20_000],
  ['right, with a CACHE_STALE_SECONDS that only posts have outlived', { CACHE_STALE_SECONDS: '86400' }, 8, ['image']],
])('a start with the clock %s loses no copy that is in date', async (_, settings, days, kept = ['image', 'post']) => {
  const advance = fakeClock();
  const { medium, folder, restart, get } = await startWithFolder(settings);
  const paths = [`/${medium.add()}`, '/_/image/700/a'];
  for (const path of paths) await get(path);
  await restart();
  const dates = () =>
    Object.fromEntries(filesIn(folder).map((path) => [basename(dirname(path)), statSync(path).mtimeMs]));
  const before = dates();

  medium.override = { api: () => page(500, ''), image: () => page(500, '') };
  advance(days * 86_400);
  await restart();
  for (const path of paths) await get(path);
  await sweep({ CACHE_DIR: folder, ...settings });
  expect(Object.keys(dates())).toEqual(kept);
  for (const name of kept) expect(dates()[name]).toBeGreaterThanOrEqual(Math.floor(before[name]));
});

/** Resolves once a server has swept the folder. */
async function sweep(env) {
  const { runtime } = await start(env);
  await until(() => runtime.caches.disk.bytes > 0);
}

it('a failing folder costs no request, and is not logged again and again', async () => {
  const advance = fakeClock();
  const { medium, folder, get, log } = await startWithFolder();
  writeFileSync(join(folder, 'v1'), 'in the way');
  for (const _ of [1, 2, 3]) {
    expect((await get(`/${medium.add()}`)).status).toBe(200);
    advance(3600);
  }
  expect(log().match(/CACHE_DIR/g)).toHaveLength(1);
});

/** Replaces a function of node:fs/promises for this test. `replacement` gets the real one first. */
function intercept(name, replacement) {
  const real = fs[name];
  fs[name] = (...args) => replacement(real, ...args);
  syncBuiltinESMExports();
  onTestFinished(() => {
    fs[name] = real;
    syncBuiltinESMExports();
  });
}

const failWritesWhile = (isFull) =>
  intercept('writeFile', (real, ...args) =>
    isFull() ? Promise.reject(Object.assign(new Error(), { code: 'ENOSPC' })) : real(...args),
  );

it('a disk that is full gives up its least recently used image for a post', async () => {
  const advance = fakeClock();
  const { medium, folder, restart, get } = await startWithFolder();
  medium.override.image = () => new HttpResponse(Buffer.concat([PNG], 100_000));
  for (const id of ['old', 'new']) {
    await get(`/_/image/700/${id}`);
    await restart();
    advance(60);
  }
  failWritesWhile(() => filesIn(join(folder, 'v1/image')).length === 2);
  const id = medium.add();
  await get(`/${id}`);
  await restart();
  medium.requests = [];
  for (const path of [`/${id}`, '/_/image/700/new', '/_/image/700/old']) await get(path);
  expect(medium.requests.map((request) => request.id)).toEqual(['old']);
});

it('a deletion that cannot be written removes the old file', async () => {
  const { folder, restart, get, id } = await startWithDeletedPost();
  failWritesWhile(() => true);
  await get(`/${id}`);
  await restart();
  expect(filesIn(folder)).toEqual([]);
});

it('a post is flushed before its rename, and an image is not', async () => {
  const { medium, restart, get } = await startWithFolder();
  const flushes = {};
  intercept('writeFile', (real, path, data, options) => {
    flushes[basename(dirname(path))] = options?.flush;
    return real(path, data, options);
  });
  for (const path of [`/${medium.add()}`, '/_/image/700/a']) await get(path);
  await restart();
  expect(flushes).toMatchObject({ post: true, image: false });
});

it('a disk that hangs takes two threads at most, counts as absent, and is used again when it recovers', async () => {
  const { medium, get, restart } = await startWithFolder();
  const cached = medium.add();
  await get(`/${cached}`);
  await restart();
  const hang = gate();
  let hungReads = 0;
  intercept('readFile', (real, ...args) => {
    hungReads += 1;
    return hang.wait().then(() => real(...args));
  });
  const responses = await Promise.all([1, 2, 3, 4, 5, 6].map(() => get(`/${medium.add()}`)));
  expect(responses.map(({ status }) => status)).toEqual(Array(6).fill(200));
  expect(hungReads).toBe(2);
  hang.open();
  medium.override.api = challenge;
  await until(async () => (await get(`/${cached}`)).status === 200);
});

it('`save` neither evicts from a full folder nor adds to it', async () => {
  const { medium, folder, restart, get } = await startWithFolder();
  medium.override.image = () => new HttpResponse(Buffer.concat([PNG], 100_000));
  for (const id of 'abc') await get(`/_/image/700/${id}`);
  await restart();
  const before = filesIn(folder);
  const env = {
    ...medium.env,
    CACHE_DIR: folder,
    CACHE_DISK_MB: '0.1',
    CACHE_STALE_SECONDS: '0',
    CACHE_TTL_SECONDS: '1',
  };
  expect((await offprint(['save', medium.add()], env).ended).status).toBe(0);
  expect(filesIn(folder)).toEqual(before);
});

it("`save` as root leaves what it writes to the folder's owner", async (context) => {
  if (process.getuid?.() !== 0) context.skip('This needs root.');
  const [medium, folder] = [await startStandIn(), temporaryFolder()];
  chownSync(folder, 4321, 4321);
  await offprint(['save', medium.add()], { ...medium.env, CACHE_DIR: folder }).ended;
  const owners = readdirSync(folder, { recursive: true }).map((name) => statSync(join(folder, name)).uid);
  expect(owners).toEqual([4321, 4321, 4321]);
});

it('`save` shares a folder with `serve`', async () => {
  const { medium, folder, get } = await startWithFolder();
  const id = medium.add();
  expect((await offprint(['save', id], { ...medium.env, CACHE_DIR: folder }).ended).status).toBe(0);
  expect((await get(`/${id}`)).status).toBe(200);
  expect(medium.requests).toHaveLength(1);
});
