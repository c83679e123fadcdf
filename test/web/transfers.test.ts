// Large images and exports on their way to readers.

import { once } from 'node:events';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { strFromU8, unzipSync } from 'fflate';
import { HttpResponse } from 'msw';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { INTERNAL_REQUESTER } from '../../src/upstream/rate-limiter.ts';
import { NO_WAIT } from '../../src/util/turn-queue.ts';
import { MEGABYTE as MB } from '../../src/util/units.ts';
import { fakeClock, gate, start, until } from '../support/instance.ts';
import { codeCell, notebook, plot } from '../support/notebooks.ts';
import { framed, picture, wirePost } from '../support/posts.ts';
import { temporaryFolder } from '../support/programs.ts';
import { OVER_LIMIT } from '../support/simulation.ts';
import { challenge, endless, listen, PNG, page } from '../support/stand-in.ts';

const LARGE = Buffer.concat([PNG], 9 * MB);
const PATH = '/_/image/700/large';
const from = (client) => ({ 'x-forwarded-for': `192.0.2.${client}` });

async function startWithLargeImages(env) {
  const instance = await start({ TRUST_PROXY: '1', ...env });
  instance.medium.override.image = ({ id }) => (id.startsWith('large') ? new HttpResponse(LARGE) : undefined);
  /** Sends requests on one connection, and reads nothing. */
  function send(client, ...paths) {
    const socket = connect(new URL(instance.origin).port, '127.0.0.1').on('error', () => {});
    onTestFinished(() => socket.destroy());
    for (const path of paths) {
      socket.write(`GET ${path} HTTP/1.1\r\nHost: a\r\nX-Forwarded-For: 192.0.2.${client}\r\n\r\n`);
    }
    return socket;
  }
  /** As `send`, and resolves once the first response has begun. */
  async function stall(client, ...paths) {
    const socket = send(client, ...paths);
    await once(socket, 'readable');
    return socket;
  }
  return { ...instance, send, stall };
}

/** Medium begins each large image, and leaves the rest to the test. `open` has the responses that are not yet closed. */
async function startWithHeldImages(headers = { 'content-length': LARGE.length }, env = {}) {
  const open = new Set();
  const images = createServer(({ url }, response) => {
    if (!url.includes('large')) return response.end(PNG);
    open.add(response.on('close', () => open.delete(response)));
    response.writeHead(200, headers).write(LARGE.subarray(0, headers['content-length'] ? 100 : 3 * MB));
  });
  const MEDIUM_IMAGE_URL = `http://127.0.0.1:${await listen(images)}`;
  return { ...(await startWithLargeImages({ MEDIUM_IMAGE_URL, UPSTREAM_TIMEOUT_SECONDS: '600', ...env })), open };
}

describe('a large image', () => {
  it("waits for its client's turn with no connection to Medium, and holds up nobody else", async () => {
    const { get, stall, open, runtime } = await startWithHeldImages();
    const stalled = [];
    for (let n = 0; n < 16; n += 1) stalled.push(await stall(1, PATH + n));
    const requests = vi.spyOn(runtime.images, 'read');
    const waiting = stall(1, `${PATH}-next`);
    await until(() => requests.mock.settledResults[0]?.type === 'fulfilled' && open.size === 16);

    expect((await get('/_/image/700/small', from(1))).status).toBe(200);
    await stall(2, PATH);
    expect(open.size).toBe(17);
    stalled[0].destroy();
    expect(String((await waiting).read())).toMatch(/^HTTP\/1.1 200/);
  });

  it('reaches each of several readers who ask at once', async () => {
    const { get } = await startWithLargeImages();
    const responses = await Promise.all([1, 2, 3].map((client) => get(PATH, from(client))));
    expect(responses.map(({ body }) => body.equals(LARGE))).toEqual([true, true, true]);
  });

  it('is not downloaded for HEAD, nor for a reader who has left', async () => {
    const { get, stall, open } = await startWithHeldImages();
    expect((await get(PATH, {}, 'HEAD')).headers['content-length']).toBe(String(LARGE.length));
    const socket = await stall(1, `${PATH}1`, `${PATH}2`);
    await until(() => open.size === 2);
    socket.destroy();
    await until(() => open.size === 0);
  });

  it.each([
    ['a stated length', undefined],
    ['no stated length', {}],
  ])('of %s that Medium cuts off is cut off for its reader, and logged', async (_, headers) => {
    const { origin, open, log } = await startWithHeldImages(headers);
    const response = await fetch(origin + PATH);
    for (const upstream of open) upstream.destroy();
    await expect(response.arrayBuffer()).rejects.toThrow();
    expect(log()).toContain('images: broken');
  });

  it('that is cut off resets the connection of an HTTP/1.0 proxy', async () => {
    const { origin, open } = await startWithHeldImages({});
    const socket = connect(new URL(origin).port, '127.0.0.1');
    let received = 0;
    socket.on('data', ({ length }) => {
      received += length;
    });
    socket.write(`GET ${PATH} HTTP/1.0\r\n\r\n`);
    await until(() => received > 3 * MB);
    for (const upstream of open) upstream.destroy();
    await expect(once(socket, 'close')).rejects.toMatchObject({ code: 'ECONNRESET' });
  });

  it('that nobody claims has its connection closed', async () => {
    const { runtime, open } = await startWithHeldImages();
    await runtime.images.read({ id: 'large', width: 700 }, INTERNAL_REQUESTER);
    expect(open.size).toBe(1);
    await until(() => open.size === 0);
  });

  it('is what a slow image of no stated length is taken for', async () => {
    const { medium, origin } = await start({ UPSTREAM_TIMEOUT_SECONDS: '600' });
    medium.override.image = () => new HttpResponse(new ReadableStream({ start: (body) => body.enqueue(PNG) }));
    const response = await fetch(origin + PATH, { signal: AbortSignal.timeout(30_000) });
    expect(response.status).toBe(200);
    await response.body.cancel();
  });

  it('that never ends is cut off at the limit', async () => {
    const { medium, get, log } = await start();
    medium.override.image = () => endless('image/png');
    await expect(get(PATH)).rejects.toThrow();
    expect(log()).toContain('images: too-large');
  });

  it('has a policy that lets the browser style it, and load nothing', async () => {
    const { headers } = await (await startWithLargeImages()).get(PATH);
    expect(headers['content-security-policy']).toMatch(/^default-src 'none'; style-src 'unsafe-inline'; frame-anc/);
  });
});

describe('a large image that an older release cached', () => {
  async function withOldCopy() {
    const instance = await startWithLargeImages({ CACHE_DIR: temporaryFolder() });
    await instance.runtime.images.medium.cache.put('700/large', { value: LARGE, requestedAt: Date.now() });
    return instance;
  }

  it('opens while Medium refuses, in any width and in a book', async () => {
    const { medium, get } = await withOldCopy();
    medium.override.image = challenge;
    for (const path of [PATH, '/_/webp/400/large']) expect((await get(path)).body.equals(LARGE)).toBe(true);
    const book = unzipSync((await get(`/${medium.add([picture('large')])}?format=epub`)).body);
    expect(book['book/image-1.png']).toHaveLength(LARGE.length);
  });

  it('goes once Medium has removed it', async () => {
    const { medium, get } = await withOldCopy();
    medium.override.image = () => page(404, '');
    expect((await get(PATH)).status).toBe(404);
    medium.override.image = challenge;
    expect((await get(PATH)).status).toBe(503);
  });
});

it("a client's third book waits for its turn, and other exports do not", async () => {
  const { medium, get, stall } = await startWithLargeImages();
  const book = () => `/${medium.add([picture('large1'), picture('large2')])}?format=epub`;
  const first = await stall(1, book());
  await stall(1, book());
  const third = get(book(), from(1));
  await until(() => medium.seen('api').length === 3);
  expect((await get(book().replace('epub', 'md'), from(1))).status).toBe(200);
  expect((await get(book(), from(2))).status).toBe(200);
  expect(medium.seen('image')).toHaveLength(6);
  first.destroy();
  expect((await third).status).toBe(200);
});

it("an older release's large copy waits for a book's turn, and the request before it is charged", async () => {
  const { runtime, medium } = await start();
  await runtime.images.medium.cache.put('700/large', { value: LARGE, requestedAt: Date.now() });
  const { content } = await runtime.images.read({ id: 'large', width: 700 }, OVER_LIMIT);
  const turns = { stream: NO_WAIT, buffer: { take: async () => ({ failure: 'busy' }) } };
  expect(await content.open(OVER_LIMIT, turns)).toEqual({ failure: 'busy' });
  expect(medium.requests).toEqual([]);
});

it.each(['', '?format=md'])("a notebook's large page%s waits for a turn, and a usual page does not", async (query) => {
  const { medium, get, stall, runtime } = await startWithHeldImages(undefined, { CACHE_MAX_MB: '8' });
  medium.gists.set('1', { 'a.ipynb': notebook(codeCell(plot(2 * MB))) });
  const stalled = [];
  for (let n = 0; n < 16; n += 1) stalled.push(await stall(1, PATH + n));
  const loads = vi.spyOn(runtime.articles, 'loadPost');
  const id = medium.add([framed('https://gist.github.com/1')]);
  const waiting = get(`/${id}${query}`, from(1));
  await until(() => loads.mock.calls.length === 1);
  // The worker takes its jobs in order, so the first is done by the time that this one is.
  expect((await get(`/${id}${query}`, from(2))).status).toBe(200);
  expect((await get(`/${medium.add()}${query}`, from(1))).status).toBe(200);
  stalled[0].destroy();
  expect((await waiting).text).toContain('data:image/png');
  expect(loads.mock.calls.filter(([ref]) => ref.id === id)).toHaveLength(3);
});

it('a book stops fetching when its reader leaves', async () => {
  const { medium, send, runtime } = await startWithLargeImages();
  const held = gate();
  medium.override.image = held.wait;
  const build = vi.spyOn(runtime.exporter, 'build');
  const socket = send(1, `/${medium.add([...'abcdefghij'].map((id) => picture(id)))}?format=epub`);
  await until(() => medium.seen('image').length === 4);
  socket.destroy();
  await until(() => build.mock.calls[0][2].aborted);
  held.open();
  expect(await build.mock.results[0].value).toMatchObject({ failure: 'busy' });
  expect(medium.seen('image')).toHaveLength(4);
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
