import { expect, it, onTestFinished, vi } from 'vitest';
import { Worker } from '../../src/util/worker.ts';
import { ID, wirePost } from '../support/posts.ts';

const JOB = 'medium/api/response#parsePostBytes';
const INPUT = { id: ID, body: Buffer.from(JSON.stringify({ data: { post: wirePost() } })) };

it('a job that times out fails, and a new thread takes the next', async () => {
  const errors = [];
  const worker = new Worker((error) => errors.push(error));
  onTestFinished(() => worker.close());
  await worker.run(JOB, INPUT);
  vi.useFakeTimers({ toFake: ['setTimeout', 'clearTimeout'] });
  const slowJob = worker.run(JOB, { id: ID, body: Buffer.from(`[${'{},'.repeat(1e6)}0]`) });
  await new Promise(setImmediate);
  vi.advanceTimersByTime(10_000).useRealTimers();
  expect(await slowJob).toEqual({ failure: 'too-heavy' });
  expect(errors).toHaveLength(1);
  expect(await worker.run(JOB, INPUT)).toMatchObject({ title: 'A title' });
});
