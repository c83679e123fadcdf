import { expect, it } from 'vitest';
import { parseRetryAfter } from '../../src/upstream/response.ts';
import { fakeClock } from '../support/instance.ts';

it.each([
  ['seconds', '90', 90],
  ['a year in seconds, capped at a day', '31536000', 86_400],
  ['a far date, capped at a day', 'Fri, 01 Jan 2100 00:00:00 GMT', 86_400],
  ['a past date', 'Sat, 01 Jan 2000 00:00:00 GMT', undefined],
  ['zero', '0', undefined],
  ['junk', 'soon', undefined],
])('Retry-After as %s', (_, value, seconds) => {
  fakeClock();
  const retryAt = parseRetryAfter({ status: 429, headers: { 'retry-after': value } });
  expect(retryAt && (retryAt - Date.now()) / 1000).toBe(seconds);
});
