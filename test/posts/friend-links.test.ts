import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { HttpResponse } from 'msw';
import { expect, it } from 'vitest';
import { fakeClock, start } from '../support/instance.ts';
import { KEY, wirePost } from '../support/posts.ts';
import { temporaryFolder } from '../support/programs.ts';
import { challenge, page } from '../support/stand-in.ts';

function addMemberOnly(medium) {
  const id = medium.add(['A preview.'], { isPreview: true, isLocked: true });
  medium.posts.set(`${id}:${KEY}`, wirePost(['For friends.'], { isLocked: true }));
  return id;
}

function remove(medium, id, __typename) {
  medium.posts.delete(`${id}:${KEY}`);
  medium.posts.set(id, { __typename });
}

it.each([
  ['public', { isLocked: false }, 1],
  ['member-only', { isLocked: true, isPreview: true }, 6],
])('made-up keys for a %s post store nothing of their own', async (_, fields, requestCount) => {
  const CACHE_DIR = temporaryFolder();
  const { medium, get, runtime } = await start({ CACHE_DIR });
  const id = medium.add(['Body.'], fields);
  for (const key of 'abcdeabcde') expect((await get(`/${id}?sk=${key}`)).status).toBe(200);
  await runtime.close();
  expect(readdirSync(join(CACHE_DIR, 'v1/post'))).toHaveLength(1);
  expect(medium.requests).toHaveLength(requestCount);
});

it('a whole text is not shown without its key if Medium does not say that the post is public', async () => {
  const { medium, get } = await start();
  const id = medium.add(['A preview.'], { isPreview: true });
  medium.posts.set(`${id}:${KEY}`, wirePost(['For friends.']));
  await get(`/${id}?sk=${KEY}`);
  expect((await get(`/${id}`)).text).not.toContain('For friends.');
});

it.each([
  ['RemovedByUser', 410],
  ['Unauthorized', 404],
])('%s, once seen, closes the Friend Link for good, though its copy is still cached', async (type, status) => {
  const [advance, env] = [fakeClock(), { CACHE_DIR: temporaryFolder() }];
  const { medium, get, runtime } = await start(env);
  const id = addMemberOnly(medium);
  await get(`/${id}?sk=${KEY}`);
  remove(medium, id, type);
  advance(8 * 86_400);
  await get(`/${id}`);
  await runtime.close();
  medium.override.api = challenge;
  advance(86_400);
  expect((await (await start(env, medium)).get(`/${id}?sk=${KEY}&format=md`)).status).toBe(status);
});

it('a revoked key gets the preview from its next revalidation on', async () => {
  const advance = fakeClock();
  const { medium, get } = await start();
  const id = addMemberOnly(medium);
  await get(`/${id}?sk=${KEY}`);
  medium.posts.delete(`${id}:${KEY}`);
  advance(8 * 86_400);
  expect((await get(`/${id}?sk=${KEY}`)).byId('n0').text).toBe('A preview.');
  medium.override.api = challenge;
  advance(86_400);
  expect((await get(`/${id}?sk=${KEY}`)).byId('n0').text).toBe('A preview.');
});

it('a reader over the limit does not leave the preview under the key', async () => {
  const { medium, get } = await start({ RATE_LIMIT_PER_MINUTE: '1', TRUST_PROXY: '1' });
  const id = addMemberOnly(medium);
  for (const query of ['', `?sk=${KEY}`]) await get(`/${id}${query}`, { 'x-forwarded-for': '192.0.2.1' });
  expect((await get(`/${id}?sk=${KEY}`, { 'x-forwarded-for': '192.0.2.2' })).byId('n0').text).toBe('For friends.');
});

it.each([
  ['a 400', () => HttpResponse.json({ errors: [{ message: 'Bad key' }] }, { status: 400 })],
  ['a 400 that quotes them', () => HttpResponse.json({ errors: [{ message: 'Cannot query field' }] }, { status: 400 })],
  ['a 500', () => page(500, '')],
  ['a block page', () => page(403, 'Attention Required')],
])('bad keys that provoke %s change nothing for other readers', async (_, fault) => {
  const { medium, get } = await start();
  medium.override.api = ({ variables }) => (variables.options?.sk.startsWith('bad') ? fault() : undefined);
  const ids = Array.from({ length: 8 }, () => addMemberOnly(medium));
  await Promise.all(ids.map((id) => get(`/${id}?sk=bad${id}`)));
  expect((await get(`/${addMemberOnly(medium)}?sk=${KEY}`)).byId('n0').text).toBe('For friends.');
  expect(medium.requests.at(-1).query).toContain('postResult');
});

it.each([
  ['an empty post', { __typename: 'Post', content: null }],
  ['an unknown result', { __typename: 'SomethingNew' }],
])('%s closes a good key for only a minute, and never replaces its copy', async (_, postResult) => {
  const advance = fakeClock();
  const { medium, get } = await start();
  const id = addMemberOnly(medium);
  const fault = ({ variables }) => variables.options && HttpResponse.json({ data: { postResult } });
  const texts = [];
  for (const [override, seconds] of [
    [fault, 0],
    [undefined, 60],
    [fault, 8 * 86_400],
  ]) {
    medium.override.api = override;
    advance(seconds);
    texts.push((await get(`/${id}?sk=${KEY}`)).byId('n0').text);
  }
  expect(texts).toEqual(['A preview.', 'For friends.', 'For friends.']);
});

it('a key that Medium rejects gets the preview', async () => {
  const { medium, get } = await start();
  medium.override.api = ({ variables }) => variables.options && page(400, '');
  expect((await get(`/${addMemberOnly(medium)}?sk=typo`)).byId('n0').text).toBe('A preview.');
});

it("BLOCKED_POSTS deletes a post's public and unlocked copies from the folder", async () => {
  const CACHE_DIR = temporaryFolder();
  const { medium, get, runtime } = await start({ CACHE_DIR });
  const id = addMemberOnly(medium);
  for (const path of [id, `${id}?sk=${KEY}`, medium.add()]) await get(`/${path}`);
  await runtime.close();
  await start({ CACHE_DIR, BLOCKED_POSTS: id }, medium);
  await expect.poll(() => readdirSync(join(CACHE_DIR, 'v1/post')), { timeout: 30_000 }).toHaveLength(1);
});

it.each([
  ['is not accepted', () => undefined, /did not accept this Friend Link/],
  ['cannot be checked', ({ variables }) => (variables.options ? page(500, '') : undefined), /could not check/],
])('the preview says so when a key %s', async (_, override, notice) => {
  const { medium, get } = await start();
  const id = medium.add(['The opening.'], { isPreview: true });
  medium.override.api = override;
  const notes = (await get(`/p/${id}?sk=${KEY}`)).notes();
  expect(notes).toMatch(notice);
  expect(notes).not.toContain('kept copy');
  expect((await get(`/p/${id}`)).notes()).not.toContain('Friend Link');
});
