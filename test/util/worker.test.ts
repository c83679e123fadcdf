import { expect, it, onTestFinished, vi } from 'vitest';
import { Worker } from '../../src/util/worker.ts';

const JOB = 'url/target#parsePostId';
const ID = '0123456789ab';

function newWorker() {
  const errors = [];
  const worker = new Worker((error) => errors.push(error));
  onTestFinished(() => worker.close());
  return { worker, errors };
}

it.each([
  ['throws', JOB],
  ['cannot be loaded', 'no/such#job'],
])('a job that %s fails, and a new thread takes the next', async (_, job) => {
  const { worker, errors } = newWorker();
  const results = await Promise.all([worker.run(job, null), worker.run(JOB, ID)]);
  expect(results).toEqual([{ failure: 'too-heavy' }, ID]);
  expect(errors).toHaveLength(1);
});

it('a job that times out fails, and its late result does not reach the next job', async () => {
  const { worker } = newWorker();
  const timeout = vi.spyOn(AbortSignal, 'timeout').mockReturnValueOnce(AbortSignal.abort());
  onTestFinished(() => timeout.mockRestore());
  expect(await worker.run(JOB, 'aaaaaaaaaaa1')).toEqual({ failure: 'too-heavy' });
  expect(await worker.run(JOB, ID)).toBe(ID);
});
