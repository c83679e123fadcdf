import { EventEmitter } from 'node:events';
import { Socket } from 'node:net';
import { expect, it } from 'vitest';
import { parseConfig } from '../../../src/config/settings.ts';
import { Transfers } from '../../../src/web/limits/transfers.ts';

it('a socket has no idle time-out while it waits, and a finished response frees its turn', async () => {
  const transfers = new Transfers(parseConfig({}));
  const [first, , third] = [1, 2, 3].map(() => {
    const env = { incoming: { socket: new Socket().setTimeout(60_000) }, outgoing: new EventEmitter() };
    const taken = transfers.begin({ env, req: { header: () => undefined } }).buffer.take();
    return { socket: env.incoming.socket, outgoing: env.outgoing, taken };
  });
  await first.taken;
  expect([first.socket.timeout, third.socket.timeout]).toEqual([60_000, 0]);
  first.outgoing.emit('finish');
  expect(await third.taken).toBeUndefined();
  expect(third.socket.timeout).toBe(60_000);
});
