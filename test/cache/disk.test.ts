import { cpSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { HttpResponse } from 'msw';
import { expect, it, vi } from 'vitest';
import { fakeClock, start, until } from '../support/instance.ts';
import { feed, framed, ID, KEY, wirePost } from '../support/posts.ts';
import { offprint, temporaryFolder } from '../support/programs.ts';
import { challenge, PNG, startStandIn } from '../support/stand-in.ts';

const filesIn = (folder) =>
  readdirSync(folder, { recursive: true })
    .map((name) => join(folder, name))
    .filter((path) => statSync(path, { throwIfNoEntry: false })?.isFile());

/** `restart` stops the instance, and starts another on the same folder. */
async function startWithFolder(settings) {
  const [medium, folder] = [await startStandIn(), temporaryFolder()];
  const lives = [];
  async function restart(between) {
    await lives.at(-1)?.services.close();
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
  medium.posts.set(`${ID}:${KEY}`, wirePost(['For friends.', framed('https://gist.github.com/1')]));
  medium.shortLinks.set('aB3dE5gH7j', `https://medium.com/p/${ID}`);
  medium.feeds.set('@author', feed({ id: 'feed00000001', html: '<p>Fed.</p>' }));
  medium.override.api = ({ variables }) => (variables.id === ID ? undefined : challenge());
}

it('everything outlives a restart, a pause too, and the folder tells nothing', async () => {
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

it('a folder in format v1 opens, even as a copy that has lost its dates', async () => {
  fakeClock();
  vi.setSystemTime(Number(readFileSync('test/stored/folder-v1/written-at', 'utf8')));
  const { medium, folder, restart, get } = await startWithFolder();
  await restart(() => cpSync('test/stored/folder-v1', folder, { recursive: true }));
  await readEverything(get);
  expect(medium.requests).toEqual([]);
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

it('a deleted post goes from the folder, and so does all that has expired or was left half written', async () => {
  const advance = fakeClock();
  const { medium, folder, restart, get } = await startWithFolder();
  const id = medium.add(['Long. '.repeat(1000)]);
  await get(`/${id}`);
  medium.posts.set(id, { __typename: 'RemovedByUser' });
  advance(7 * 3600);
  await until(async () => (await get(`/${id}`)).status === 410);
  await restart();
  expect(filesIn(folder).map((path) => statSync(path).size < 200)).toEqual([true]);

  writeFileSync(join(folder, 'v1/post/left.tmp'), 'half');
  advance(8 * 86_400);
  await until(() => filesIn(folder).length === 0);
});

it('a failing folder costs no request, and is logged once', async () => {
  const advance = fakeClock();
  const { medium, folder, get, log } = await startWithFolder();
  rmSync(join(folder, 'v1'), { recursive: true });
  writeFileSync(join(folder, 'v1'), 'in the way');
  for (const _ of [1, 2, 3]) {
    expect((await get(`/${medium.add()}`)).status).toBe(200);
    advance(3600);
  }
  expect(log().match(/CACHE_DIR/g)).toHaveLength(1);
});

it('`save` shares a folder with `serve`', async () => {
  const { medium, folder, get } = await startWithFolder();
  const id = medium.add();
  expect((await offprint(['save', id], { ...medium.env, CACHE_DIR: folder }).ended).status).toBe(0);
  expect((await get(`/${id}`)).status).toBe(200);
  expect(medium.requests).toHaveLength(1);
});
