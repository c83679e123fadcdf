import { expect, it, vi } from 'vitest';
import { Pacer } from '../../src/save/pacer.ts';

vi.mock('node:timers/promises', () => ({ setTimeout: async () => {} }));

it.each(['error', 'keyFailure'])('a load whose %s is a short rate limit is repeated', async (field) => {
  const limited = { [field]: { failure: 'rate-limit', retryAt: Date.now() + 1000 } };
  const load = vi.fn().mockResolvedValueOnce(limited).mockResolvedValueOnce({ value: 'whole' });
  expect(await new Pacer({}, { say() {} }).retryOnMediumLimit(load)).toEqual({ value: 'whole' });
});
