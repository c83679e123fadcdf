import { expect, it, onTestFinished, vi } from 'vitest';
import { Queue } from '../../src/util/queue.ts';
import { gate } from '../support/instance.ts';

function queueWithRunningJob() {
  const held = gate();
  const queue = new Queue({ running: 1, waiting: 1, maxWaitMs: 60_000 });
  queue.run(held.wait);
  return { run: () => queue.run(async () => 'done'), finishJob: held.open };
}

it('a waiting job runs when its turn comes', async () => {
  const { run, finishJob } = queueWithRunningJob();
  const waiting = run();
  finishJob();
  expect(await waiting).toBe('done');
});

it('a job that finds the queue full is busy', async () => {
  const { run } = queueWithRunningJob();
  run();
  expect(await run()).toMatchObject({ failure: 'busy' });
});

it('a job that has waited too long is busy', async () => {
  vi.useFakeTimers({ toFake: ['performance'] });
  onTestFinished(() => vi.useRealTimers());
  const { run, finishJob } = queueWithRunningJob();
  await new Promise(setImmediate);
  const waiting = run();
  vi.advanceTimersByTime(60_001);
  finishJob();
  expect(await waiting).toMatchObject({ failure: 'busy' });
});
