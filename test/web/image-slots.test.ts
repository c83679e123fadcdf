import { HttpResponse } from 'msw';
import { expect, it } from 'vitest';
import { ImageSlots } from '../../src/web/limits/image-slots.ts';
import { start } from '../support/instance.ts';
import { PNG, page } from '../support/stand-in.ts';

const MB = 1024 * 1024;

/** Acquires slots for distinct images until it is refused, and returns the release functions. */
function fill(slots, client, bytes) {
  return Array.from({ length: 600 }, () => slots.acquire(client, {}, bytes)).filter(({ failure }) => !failure);
}

it('one client gets a quarter of the slots', () => expect(fill(new ImageSlots(), 'a')).toHaveLength(128));

it('a large image takes several slots', () => expect(fill(new ImageSlots(), 'a', 6 * MB)).toHaveLength(8));

it('a fifth client is refused when four hold all the slots', () => {
  const slots = new ImageSlots();
  for (const client of 'abcd') fill(slots, client);
  expect(slots.acquire('e', {})).toMatchObject({ failure: 'busy' });
});

it('released slots go to other clients', () => {
  const slots = new ImageSlots();
  const [first] = [...'abcd'].map((client) => fill(slots, client));
  for (const release of first) release();
  expect(fill(slots, 'e')).toHaveLength(128);
});

it('a buffer that many clients share counts once', () => {
  const [slots, buffer] = [new ImageSlots(), {}];
  const results = Array.from({ length: 100 }, (_, n) => slots.acquire(`client ${n}`, buffer, 6 * MB));
  expect(results.filter(({ failure }) => failure)).toEqual([]);
});

it('a shared buffer keeps its slots until its last reader has it', () => {
  const [slots, buffer] = [new ImageSlots(), {}];
  slots.acquire('a', buffer, 6 * MB);
  slots.acquire('a', buffer, 6 * MB)();
  expect(fill(slots, 'a', 6 * MB)).toHaveLength(7);
});

it.each([
  ['fetched', 140, () => undefined, 200],
  ['missing', 140, () => page(404, ''), 404],
  ['sent from memory', 10, () => new HttpResponse(Buffer.concat([PNG], 6 * MB)), 200],
  ['streamed', 6, () => new HttpResponse(Buffer.concat([PNG], 11 * MB)), 200],
])('the route releases the slots of an image that was %s', async (_, count, respond, status) => {
  const { medium, get } = await start();
  medium.override.image = respond;
  for (let n = 0; n < count; n += 1) expect((await get(`/_/image/700/${n}`)).status).toBe(status);
});
