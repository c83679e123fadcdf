// Code that leans on a library's insides for speed. Each of these fails when the library changes under it.
import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { GraphQLClient } from 'graphql-request';
import { html } from 'hono/html';
import { jsx } from 'hono/jsx';
import { expect, it } from 'vitest';
import { fromUtf8, withUtf8 } from '../src/base/utf8.ts';
import { render } from '../views/render.ts';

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

it("`render` gives what hono's own toString gives", () => {
  const Part = ({ words }) => jsx('b', { title: words }, words, html`<i>${words}</i>`, [null, 1]);
  const view = () => jsx('p', {}, jsx(Part, { words: '<"&>' }));
  expect(render(view())).toBe(String(view().toString()));
  expect(render(view())).toMatch(/^<p><b title="&lt;&quot;&amp;&gt;">/);
});

it('graphql-request reads no more of a Response than medium/graphql.ts gives it', async () => {
  const read = new Set();
  const given = {
    ok: true,
    status: 200,
    headers: new Headers({ 'content-type': 'application/json' }),
    text: async () => '{"data":{}}',
  };
  const response = new Proxy(given, { get: (target, name) => read.add(name) && target[name] });
  await new GraphQLClient('http://127.0.0.1:1', { fetch: async () => response }).rawRequest('{ a }');
  expect([...read].sort()).toEqual(['headers', 'ok', 'status', 'text', 'then']);
});

it('V8 still has the flag that `serve` sets', () => {
  expect(execFileSync(process.execPath, ['--v8-options'], { encoding: 'utf8' })).toContain('--heap-growing-percent');
});
