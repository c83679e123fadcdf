import { expect, it, vi } from 'vitest';
import { fakeClock, start } from '../support/instance.ts';
import { framed, KEY } from '../support/posts.ts';
import { challenge, never, page } from '../support/stand-in.ts';

const [HOURS, DAYS] = [3600, 86_400];
const GIST = framed('https://gist.github.com/1');
const UNKNOWN_EMBED = framed(null, { id: 'a'.repeat(32) });
const failing = () => page(500, '');

/** Reads a post, and again `ageSeconds` later. Resolves to how many seconds that second page is then reused. */
async function secondsReused({ paragraph = 'Words.', ageSeconds = 0, before = {}, after = before, env }) {
  const advance = fakeClock();
  const { medium, get, runtime } = await start({ UPSTREAM_TIMEOUT_SECONDS: '600', ...env });
  const path = `/${medium.add([paragraph])}`;
  medium.override = before;
  await get(path);
  medium.override = after;
  advance(ageSeconds);
  await get(path);

  const loads = vi.spyOn(runtime.articles, 'loadPost');
  let seconds = -1;
  for (; loads.mock.calls.length === 0; seconds += 1) await get(path).then(() => advance(1));
  return seconds;
}

it.each([
  ['a fresh copy', {}, 30],
  ['a copy that is about to be stale', { ageSeconds: 6 * HOURS - 7 }, 7],
  ['a copy that Medium refused to renew', { ageSeconds: 9 * DAYS, after: { api: challenge } }, 30],
  [
    'a copy with a short Retry-After',
    { ageSeconds: 9 * DAYS, after: { api: () => page(429, '', { 'retry-after': '3' }) } },
    3,
  ],
  ['a copy that is being revalidated', { ageSeconds: 7 * HOURS, after: { api: never } }, 0],
  ['a copy without its gist', { paragraph: GIST, before: { gist: failing } }, 5],
  ['a copy without its embed', { paragraph: UNKNOWN_EMBED, before: { embed: failing } }, 5],
  ['a copy whose gist is deleted', { paragraph: GIST }, 30],
])('a page that is made from %s is reused for the right time', async (_, setting, seconds) => {
  expect(await secondsReused(setting)).toBe(seconds);
});

it('a page is not reused after the clock is set back', async () => {
  const advance = fakeClock();
  const { medium, get, runtime } = await start();
  const [path, loads] = [`/${medium.add()}`, vi.spyOn(runtime.articles, 'loadPost')];
  await get(path);
  advance(-DAYS);
  await get(path);
  expect(loads).toHaveBeenCalledTimes(2);
});

it('concurrent readers, and readers with made-up keys, share one rendering', async () => {
  const { medium, get, runtime } = await start();
  const [path, renderings] = [`/${medium.add()}`, vi.spyOn(runtime.articles, 'loadEmbedsAndGists')];
  await Promise.all([get(path), get(path)]);
  expect((await get(`${path}?sk=${KEY}`)).text).not.toContain(KEY);
  expect(renderings).toHaveBeenCalledOnce();
});
