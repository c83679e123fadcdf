// The HTTP client, against servers that are awkward in ways that HTTP allows.
import { createServer } from 'node:http';
import { brotliCompressSync, gzipSync } from 'node:zlib';
import { expect, it } from 'vitest';
import { start } from '../support/instance.ts';
import { ID, wirePost } from '../support/posts.ts';
import { listen, PNG } from '../support/stand-in.ts';

const POST_JSON = JSON.stringify({ data: { postResult: wirePost() } });

async function startAgainst(response) {
  const origin = `http://127.0.0.1:${await listen(createServer(response))}`;
  return start({ MEDIUM_URL: origin, MEDIUM_IMAGE_URL: origin });
}

it.each([
  ['a post in gzip', `/${ID}`, 'gzip', gzipSync(POST_JSON), 200],
  ['a post that unpacks to over 8 MB', `/${ID}`, 'gzip', gzipSync(POST_JSON + ' '.repeat(9e6)), 502],
  ['a post whose gzip is cut off', `/${ID}`, 'gzip', gzipSync(POST_JSON).subarray(0, 50), 502],
  ['an image in gzip', '/_/image/400/a', 'gzip', gzipSync(PNG), 200],
  ['an image in a coding that was not asked for', '/_/image/400/a', 'br', brotliCompressSync(PNG), 502],
])('%s', async (_, path, coding, body, status) => {
  const asked = [];
  const { get } = await startAgainst(({ headers }, response) => {
    asked.push(headers['accept-encoding']);
    response.writeHead(200, { 'content-type': 'application/json', 'content-encoding': coding }).end(body);
  });
  expect((await get(path)).status).toEqual(status);
  expect(asked).toEqual(['gzip']);
});

it('a kept-alive connection that closes before any response is retried once', async () => {
  const used = new Set();
  let hangUps = 0;
  const { get } = await startAgainst(({ socket }, response) => {
    if (used.has(socket) && ++hangUps) return socket.destroy();
    used.add(socket);
    response.writeHead(200, { 'content-type': 'application/json' }).end(POST_JSON);
  });
  for (const digit of '1234') expect((await get(`/p/abcdef00000${digit}`)).status).toBe(200);
  expect(hangUps).toBeGreaterThan(0);
});

it("the last quarter of the instance's rate limit is reserved for clients that have requested little", async () => {
  const { medium, get } = await start({ MEDIUM_REQUESTS_PER_MINUTE: '16', TRUST_PROXY: '1' });
  const from = async (client) => (await get(`/${medium.add()}`, { 'x-forwarded-for': `192.0.2.${client}` })).status;
  for (let turn = 0; turn < 20; turn += 1) await from(turn % 2);
  expect(medium.seen('api')).toHaveLength(12);
  expect(await from(0)).toBe(503);
  expect(await from(2)).toBe(200);
});

it.each(['MEDIUM_REQUESTS_PER_MINUTE', 'RATE_LIMIT_PER_MINUTE'])(
  'the log names %s when it turns a reader away',
  async (name) => {
    const { medium, get, log } = await start({ [name]: '1' });
    for (const _ of [1, 2]) await get(`/${medium.add()}`);
    expect(log()).toContain(name);
    expect(log()).not.toContain('doctor');
  },
);
