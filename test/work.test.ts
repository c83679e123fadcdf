// Heavy work, and what happens when there is too much of it.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it, onTestFinished, vi } from 'vitest';
import { Budget } from '../src/article/budget.ts';
import { Worker } from '../src/base/worker.ts';
import { Exporter } from '../src/exporter.ts';
import { exampleManuscript } from '../src/medium/example.ts';
import { OURSELVES } from '../src/upstream/allowance.ts';
import { gate, start, until } from './support/instance.ts';
import { code, ID, wirePost } from './support/posts.ts';

const JOB = 'medium/graphql-answer#postInBytes';
const input = { id: ID, body: Buffer.from(JSON.stringify({ data: { post: wirePost() } })) };

it('a job that overruns is given up, and a new thread takes the next', async () => {
  const faults = [];
  const worker = new Worker((error) => faults.push(error));
  onTestFinished(() => worker.close());
  await worker.run(JOB, input);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const overrun = worker.run(JOB, { id: ID, body: Buffer.from(`[${'{},'.repeat(1e6)}0]`) });
  await new Promise(setImmediate);
  vi.advanceTimersByTime(10_000).useRealTimers();
  expect([await overrun, faults.length]).toEqual([{ failure: 'too-heavy' }, 1]);
  expect(await worker.run(JOB, input)).toMatchObject({ title: 'A title' });
});

it('a post that no worker can draw is still shown, with its code plain', async () => {
  const { medium, get, services } = await start();
  vi.spyOn(services.lightWorker, 'run').mockResolvedValue({ failure: 'too-heavy' });
  const { text, headers, byId } = await get(`/${medium.add([code('let a', 'javascript')])}`);
  expect([byId('n0').text, text.includes('hljs-'), headers['cache-control']]).toEqual([
    'let a',
    false,
    'public, max-age=30',
  ]);
});

it("a usual post's code does not wait for heavy jobs, and a post without code for no worker", async () => {
  const { medium, get, services } = await start();
  const [heavy, light] = [vi.spyOn(services.worker, 'run'), vi.spyOn(services.lightWorker, 'run')];
  const calls = [];
  for (const paragraph of ['Words.', code('let a', 'javascript'), code('a;\n'.repeat(11_000), 'text')]) {
    await get(`/${medium.add([paragraph])}`);
    calls.push([light.mock.calls.length, heavy.mock.calls.length]);
  }
  expect(calls.join(' ')).toBe('0,0 1,0 1,1');
});

it('an export is made once for readers who ask together, and counts against the budget until it is sent', async () => {
  const { services } = await start();
  const exporter = new Exporter(services.images, services.worker, 1);
  const [sending, files] = [gate(), []];
  const lend = (key, use) => exporter.lend({ key, manuscript: exampleManuscript(), format: 'epub' }, OURSELVES, use);
  const together = [1, 2].map(() => lend('a', (file) => files.push(file) && sending.wait()));
  await until(() => files.length === 2);
  expect(files[0]).toBe(files[1]);
  expect(await lend('b', async () => 'sent')).toMatchObject({ failure: 'busy' });
  sending.open();
  await Promise.all(together);
  expect(await lend('b', async () => 'sent')).toBe('sent');
});

it('a budget stops a regular expression that is already running, and leaves time for the next block', () => {
  const budget = new Budget(400);
  expect([budget.attempt(() => /(a+)+b/.test('a'.repeat(99))), budget.attempt(() => 'next')]).toEqual([
    undefined,
    'next',
  ]);
});

it('the thread that serves readers loads no heavy library', () => {
  const loaded = new Set(['dist/src/commands/serve.js']);
  for (const file of loaded) {
    const source = file.startsWith('dist/') ? readFileSync(file, 'utf8') : '';
    for (const [, name] of source.matchAll(/^import .*from ["'](.*)["']/gm))
      loaded.add(name.startsWith('.') ? join(dirname(file), name) : name);
  }
  expect(loaded).toContain('undici');
  expect([...loaded].filter((name) => /^(?:lowlight|mdast|parse5|csv-parse|fast-xml|franc)/.test(name))).toEqual([]);
});
