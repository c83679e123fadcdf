// Large images and exports on their way to readers.
import { once } from 'node:events';
import { connect } from 'node:net';
import { strFromU8, unzipSync } from 'fflate';
import { HttpResponse } from 'msw';
import { expect, it, onTestFinished } from 'vitest';
import { MEGABYTE as MB } from '../../src/util/units.ts';
import { fakeClock, start, until } from '../support/instance.ts';
import { picture, wirePost } from '../support/posts.ts';
import { PNG } from '../support/stand-in.ts';

const LARGE = Buffer.concat([PNG], 9 * MB);
const from = (client) => ({ 'x-forwarded-for': `192.0.2.${client}` });

async function startWithLargeImages() {
  const instance = await start({ TRUST_PROXY: '1' });
  instance.medium.override.image = ({ id }) => (id.startsWith('large') ? new HttpResponse(LARGE) : undefined);
  /** Sends requests on one connection, and stops reading once the first response has begun. */
  async function stall(client, ...paths) {
    const socket = connect(new URL(instance.origin).port, '127.0.0.1');
    onTestFinished(() => socket.destroy());
    for (const path of paths)
      socket.write(`GET ${path} HTTP/1.1\r\nHost: a\r\nX-Forwarded-For: 192.0.2.${client}\r\n\r\n`);
    await once(socket, 'readable');
    return socket;
  }
  const isBudgetFree = () => {
    const probe = instance.runtime.budget.reserve();
    const refusal = probe.resize(72 * MB);
    probe.release();
    return !refusal;
  };
  return { ...instance, stall, isBudgetFree };
}

it('slow readers use up only the room for large files, and an export gets a 503', async () => {
  const { medium, get, stall } = await startWithLargeImages();
  for (let n = 0; n < 5; n += 1) await stall(1, `/_/image/700/large${n}`);
  expect((await get('/_/image/700/large5', from(1))).status).toBe(429);
  for (let n = 5; n < 8; n += 1) await stall(2, `/_/image/700/large${n}`);

  const book = `/${medium.add([picture('a'), picture('b')])}?format=epub`;
  for (const path of ['/_/image/700/large9', book]) {
    expect(await get(path, from(3))).toMatchObject({ status: 503, headers: { 'retry-after': '10' } });
  }
  for (const path of ['/_/image/700/small', '/_/image/700/large7']) expect((await get(path, from(3))).status).toBe(200);
});

it.each([
  ['was sent', ({ get }, path) => get(path)],
  ['was requested with HEAD', ({ get }, path) => get(path, {}, 'HEAD')],
  ['its reader left', async ({ stall }, path) => (await stall(1, path)).destroy()],
  [
    'waited behind another on a connection that closed',
    async ({ stall, get }, path) => {
      const socket = await stall(1, '/_/image/700/large-first', path);
      await get(path, from(2));
      socket.destroy();
    },
  ],
])('a large image or export gives its room back when it %s', async (_, read) => {
  const instance = await startWithLargeImages();
  for (const path of ['/_/image/700/large', `/${instance.medium.add([picture('large')])}?format=epub`]) {
    await read(instance, path);
    await expect.poll(instance.isBudgetFree, { timeout: 20_000 }).toBe(true);
  }
});

it('an export holds as many large images as fit in it', async () => {
  const { medium, get } = await startWithLargeImages();
  const { body } = await get(`/${medium.add([...'abcde'].map((name) => picture(`large-${name}`)))}?format=epub`);
  expect(Object.keys(unzipSync(body)).filter((name) => name.endsWith('.png'))).toHaveLength(4);
});

it('a slow download of an EPUB does not give later readers the text from before an edit', async () => {
  const advance = fakeClock();
  const { medium, get, stall } = await startWithLargeImages();
  const id = medium.add(['First.', picture('large')]);
  await stall(1, `/${id}?format=epub`);
  medium.posts.set(id, wirePost(['Edited.']));
  advance(8 * 86_400);
  expect(strFromU8(unzipSync((await get(`/${id}?format=epub`)).body)['book/article.xhtml'])).toContain('Edited.');
});

it('a server that is stopping lets a slow reader have the rest of an image', async () => {
  const { origin, stall, stop } = await startWithLargeImages();
  const [slow, idle] = [await stall(1, '/_/image/700/large'), connect(new URL(origin).port, '127.0.0.1').resume()];
  await once(idle, 'connect');
  idle.on('error', () => {});
  const stopping = stop();
  await until(() => idle.destroyed);
  const received = Buffer.concat(await slow.toArray());
  expect(received.subarray(received.indexOf('\r\n\r\n') + 4).length).toBe(LARGE.length);
  await stopping;
});
