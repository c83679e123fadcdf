import { expect, it } from 'vitest';
import { MemoryBudget } from '../../src/util/memory-budget.ts';
import { MEGABYTE as MB } from '../../src/util/units.ts';

/** Reserves 8 MB at a time until it is refused. */
function fill(budget, client) {
  const held = [];
  for (let next = budget.reserve(client); !next.resize(8 * MB); next = budget.reserve(client)) held.push(next);
  return held;
}

it('one client gets only its share, and leaves the rest for others', () => {
  const budget = new MemoryBudget();
  expect([fill(budget, 'a').length, fill(budget, 'b').length]).toEqual([6, 3]);
  expect(budget.reserve('a').resize(3 * MB).failure).toBe('image-limit');
  expect(budget.reserve('c').resize(3 * MB).failure).toBe('busy');
});

it('a small buffer is never refused', () => {
  const budget = new MemoryBudget();
  fill(budget);
  expect(budget.reserve('a').resize(2 * MB)).toBeUndefined();
});

it.each([
  ['released', (reservation) => reservation.release()],
  ['shrunk', (reservation) => reservation.resize(MB)],
])('room that is %s goes to the next', (_, free) => {
  const budget = new MemoryBudget();
  free(fill(budget)[0]);
  expect(fill(budget)).toHaveLength(1);
});

it('a reservation that cannot grow keeps its size', () => {
  const budget = new MemoryBudget();
  expect(fill(budget)[0].resize(9 * MB).failure).toBe('busy');
  expect(fill(budget)).toEqual([]);
});

it('readers of one image share one buffer, which counts once until the last has it', () => {
  const budget = new MemoryBudget();
  const readers = Array.from({ length: 20 }, (_, n) => budget.reserve(`client ${n}`));
  const buffers = readers.map((reader) => reader.share('image', new Uint8Array(8 * MB)));
  expect(new Set(buffers).size).toBe(1);
  for (const reader of readers.slice(0, -1)) reader.release();
  expect(fill(budget)).toHaveLength(8);
});
