import { expect, it, onTestFinished, vi } from 'vitest';
import { TurnQueue } from '../../src/util/turn-queue.ts';

const LIMITS = { running: { total: 3, perClient: 2 }, waiting: { total: 3, perClient: 2 }, maxWaitMs: 1000 };

/** Each letter is a request by that client. `states` resolves to "running", "waiting" or a failure for each. */
function requestsBy(clients) {
  vi.useFakeTimers();
  onTestFinished(() => vi.useRealTimers());
  const queue = new TurnQueue(LIMITS);
  const requests = [...clients].map((client) => {
    const request = { ending: new AbortController(), state: 'waiting' };
    queue
      .turnFor(client, request.ending.signal)
      .take()
      .then((refusal) => Object.assign(request, { state: refusal?.failure ?? 'running' }));
    return request;
  });
  const states = async (ms = 0) => {
    await vi.advanceTimersByTimeAsync(ms);
    return requests.map(({ state }) => state).join(' ');
  };
  return { queue, states, end: (index) => requests[index].ending.abort() };
}

it.each([
  ['a client who has its share is passed over', 'aaab', 'running running waiting running'],
  ['a client may have only so many waiting', 'aaaaa', 'running running waiting waiting image-limit'],
  ['a full queue is busy', 'abcdefg', 'running running running waiting waiting waiting busy'],
])('%s', async (_, clients, expected) => expect(await requestsBy(clients).states()).toBe(expected));

it('a freed turn goes to the first who may have it', async () => {
  const { states, end } = requestsBy('aabacd');
  end(2);
  expect(await states()).toBe('running running running waiting running waiting');
});

it('a request that ends while it waits gets no turn', async () => {
  const { states, end } = requestsBy('abcde');
  end(3);
  end(0);
  expect(await states()).toBe('running running running busy running');
});

it('a wait ends at its limit', async () => {
  expect(await requestsBy('abcd').states(1000)).toBe('running running running busy');
});

it('a request that has already ended takes nothing', async () => {
  const turn = requestsBy('').queue.turnFor('a', AbortSignal.abort());
  expect(turn.tryTake()).toBe(false);
  expect(await turn.take()).toMatchObject({ failure: 'busy' });
});
