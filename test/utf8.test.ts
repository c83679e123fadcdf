import fc from 'fast-check';
import { expect, it } from 'vitest';
import { fromUtf8, withUtf8 } from '../src/base/utf8.ts';

it('decodes any bytes as Buffer does', () => {
  const valid = fc.string({ unit: 'binary' }).map((text) => Buffer.from(text));
  const any = fc.uint8Array().map((bytes) => Buffer.from(bytes));
  fc.assert(
    fc.property(fc.oneof(valid, any), (bytes) => void expect(fromUtf8(bytes)).toBe(bytes.toString())),
    { examples: [[Buffer.alloc(0)], [Buffer.from('\ufeff{}')]] },
  );
});

it.each([0, 100, 500_000])('a text of %i pieces comes back whole', (pieces) => {
  const text = 'é字🙂'.repeat(pieces);
  expect(withUtf8(text, (bytes) => fromUtf8(Buffer.from(bytes))) === text).toBe(true);
});
