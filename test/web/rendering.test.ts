import { expect, it, vi } from 'vitest';
import { start } from '../support/instance.ts';
import { code } from '../support/posts.ts';

async function readWithFailingWorker() {
  const { medium, get, runtime } = await start();
  vi.spyOn(runtime.lightWorker, 'run').mockResolvedValue({ failure: 'too-heavy' });
  return get(`/${medium.add([code('let a', 'javascript')])}`);
}

it('a post that no worker can render is shown with plain code', async () => {
  const { text, byId } = await readWithFailingWorker();
  expect(byId('n0').text).toBe('let a');
  expect(text).not.toContain('hljs-');
});

it('a page with plain code for that reason is cached only briefly', async () => {
  expect((await readWithFailingWorker()).headers['cache-control']).toMatch(/^public, max-age=[45]\b/);
});

it.each([
  ['prose', 'Words.', []],
  ['a little code', code('let a', 'javascript'), ['lightWorker']],
  ['much code', code('a;\n'.repeat(11_000), 'text'), ['worker']],
])('a post with %s is rendered by the right thread', async (_, paragraph, expected) => {
  const { medium, get, runtime } = await start();
  const spies = ['worker', 'lightWorker'].map((name) => ({ name, run: vi.spyOn(runtime[name], 'run') }));
  await get(`/${medium.add([paragraph])}`);
  expect(spies.filter(({ run }) => run.mock.calls.length > 0).map(({ name }) => name)).toEqual(expected);
});

it('a bug in a route gives an error page with the security headers', async () => {
  const { medium, get, runtime } = await start();
  vi.spyOn(runtime.lightWorker, 'run').mockRejectedValue(new TypeError());
  expect(await get(`/${medium.add([code('let a', 'javascript')])}`)).toMatchObject({
    status: 500,
    headers: { 'x-frame-options': 'DENY' },
  });
});
