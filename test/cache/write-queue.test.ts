import { expect, it } from 'vitest';
import { WriteQueue } from '../../src/cache/disk/write-queue.ts';
import { gate } from '../support/instance.ts';

const TEN_MB = new Uint8Array(10 * 1024 * 1024);

/** Queues writes behind a disk that is stuck, and resolves to those that are made once it moves again. */
async function written(writes) {
  const [stuck, done] = [gate(), []];
  const queue = new WriteQueue((write) => stuck.wait().then(() => done.push(write)));
  for (const [index, write] of writes.entries()) {
    queue.add({ path: String(index), namespace: 'post', bytes: TEN_MB, expiry: {}, ...write });
  }
  stuck.open();
  await queue.drained();
  return done;
}

it('the backlog of posts is bounded at 64 MB', async () => expect(await written(Array(20).fill({}))).toHaveLength(6));

it('the backlog of images is bounded at half of that', async () => {
  expect(await written(Array(20).fill({ namespace: 'image' }))).toHaveLength(3);
});

it('a deletion is queued however long the backlog', async () => {
  const done = await written([...Array(20).fill({}), { path: 'gone', expiry: { isDeletion: true } }]);
  expect(done.at(-1).path).toBe('gone');
});

it('posts overtake waiting images', async () => {
  const done = await written([{ namespace: 'image' }, { namespace: 'image' }, {}]);
  expect(done.map(({ path }) => path)).toEqual(['0', '2', '1']);
});

it('a file ends with its latest entry, and entries in between are skipped', async () => {
  const done = await written(['a', 'b', 'c'].map((key) => ({ path: 'same', key })));
  expect(done.map(({ key }) => key)).toEqual(['a', 'c']);
});

it('finished writes leave the backlog', async () => {
  let count = 0;
  const queue = new WriteQueue(async () => count++);
  for (let n = 0; n < 20; n += 1) {
    queue.add({ path: String(n), namespace: 'post', bytes: TEN_MB, expiry: {} });
    await queue.drained();
  }
  expect(count).toBe(20);
});
