// Notebooks, from GitHub to a page or a file.

import { strFromU8, unzipSync } from 'fflate';
import { HttpResponse } from 'msw';
import { expect, it } from 'vitest';
import { Cache } from '../../src/cache/cache.ts';
import { holdsPictures } from '../../src/cache/namespaces.ts';
import { isBetter, parseMissingParts } from '../../src/export/completeness.ts';
import { GistSizeLimit } from '../../src/github/size-limit.ts';
import { INTERNAL_REQUESTER } from '../../src/upstream/rate-limiter.ts';
import { fakeClock, start, until } from '../support/instance.ts';
import { base64Png, codeCell, display, notebook, plot, stream, textCell } from '../support/notebooks.ts';
import { framed } from '../support/posts.ts';
import { PNG, page } from '../support/stand-in.ts';

async function startWith(...gists) {
  const instance = await start();
  for (const [index, files] of gists.entries()) instance.medium.gists.set(String(index + 1), files);
  const id = instance.medium.add(gists.map((_, index) => framed(`https://gist.github.com/user/${index + 1}`)));
  async function save(format) {
    const input = await instance.runtime.articles.load({ id }, INTERNAL_REQUESTER);
    return instance.runtime.exporter.build({ input, format }, INTERNAL_REQUESTER);
  }
  const lacks = async () => /^lacks: (.*)/m.exec(Buffer.from((await save('md')).bytes))[1];
  return { ...instance, save, lacks, read: () => instance.get(`/p/${id}`) };
}

it('every format holds a plot, and only a file with a formula has what that needs', async () => {
  const { save, lacks } = await startWith({ 'a.ipynb': notebook(codeCell(plot())) });
  const text = async (format) => Buffer.from((await save(format)).bytes).toString();
  for (const format of ['md', 'html']) expect(await text(format)).toContain(`data:image/png;base64,${base64Png()}`);
  expect(await text('html')).not.toContain('offprint-math');
  expect(await lacks()).toBe('[]');

  expect(await text('bundle')).toContain('](gist-picture-1.png)');
  expect((await save('bundle')).bundleImages.map(({ bytes }) => PNG.equals(bytes))).toEqual([true]);
  const book = unzipSync((await save('epub')).bytes);
  expect(PNG.equals(book['book/gist-picture-1.png'])).toBe(true);
  expect(strFromU8(book['book/package.opf'])).toMatch(/cover\.svg.*"cover-image".*href="gist-picture-1\.png"/s);
  expect(strFromU8(book['book/package.opf'])).not.toContain('mathml');
});

it('a formula has its font in saved HTML, and is declared in a book', async () => {
  const { save } = await startWith({ 'a.md': '$x$' });
  expect(Buffer.from((await save('html')).bytes).toString()).toContain('offprint-math');
  expect(strFromU8(unzipSync((await save('epub')).bytes)['book/package.opf'])).toContain('properties="mathml"');
});

it('pictures past 4 MB give way to notices, and every notebook keeps its text', async () => {
  const files = { 'a.ipynb': notebook(codeCell(plot(1.4e6), plot(1.4e6), plot(1.4e6)), textCell('The end.')) };
  const { read, lacks } = await startWith(files, files, files);
  const { text, find } = await read();
  expect(find('img')).toHaveLength(2);
  expect([text.match(/no room for more/g).length, text.match(/The end\./g).length]).toEqual([7, 3]);
  expect(await lacks()).toBe('["shortened:3"]');
});

it('pictures give way to text, so that the page stays under 5 MB', async () => {
  const quotes = Array(20).fill(codeCell(stream(`${'"'.repeat(1000)}\n`.repeat(15))));
  const { read } = await startWith({
    'a.ipynb': notebook(codeCell(plot(1.4e6), plot(1.4e6)), ...quotes, textCell('The end.')),
  });
  const { body, text } = await read();
  expect(body.length).toBeLessThan(5e6);
  expect([text.match(/<img/g).length, text.includes('The end.')]).toEqual([1, true]);
});

it('a notebook that an older release cached without its plot opens, and gets the plot without its ETag', async () => {
  const advance = fakeClock();
  const { medium, runtime, read, lacks } = await startWith({ 'a.ipynb': notebook(codeCell(plot())) });
  const text = notebook(codeCell(display({ 'image/png': '' })));
  const gist = { status: 'found', files: [{ name: 'a.ipynb', text, isTruncated: false }], hasMoreFiles: false };
  const cache = new Cache({ namespace: 'gist' }, runtime.caches);
  await cache.put('1', { value: { gist, etag: '"old"' }, requestedAt: Date.now() });

  medium.override.gist = () => page(500, '');
  expect((await read()).text).toContain('yet to get from GitHub');
  expect(await lacks()).toBe('["gists:1"]');
  medium.override.gist = undefined;
  await until(async () => {
    advance(61);
    return (await read()).find('img').length === 1;
  });
  expect(medium.seen('gist').filter(({ headers }) => headers['if-none-match'])).toEqual([]);
});

it('a picture that is empty on GitHub too causes no further request', async () => {
  const { medium, read, lacks } = await startWith({ 'a.ipynb': notebook(codeCell(display({ 'image/png': '' }))) });
  expect((await read()).text).toContain('could not be read');
  expect(await lacks()).toBe('["shortened:1"]');
  expect(medium.seen('gist')).toHaveLength(1);
});

it('a gist whose raw file failed is not complete', async () => {
  const { medium, read, lacks } = await startWith({});
  medium.override.gist = () =>
    HttpResponse.json({ files: { a: { filename: 'a.ipynb', content: '{', truncated: true } } });
  medium.override.raw = () => page(500, '');
  expect((await read()).headers['cache-control']).toContain('max-age=5,');
  expect(await lacks()).toBe('["gists:1"]');
});

it('a file with a shortened gist is better than one without the gist', () => {
  expect(isBetter(parseMissingParts('shortened:1'), parseMissingParts('gists:1'))).toBe(true);
});

it.each([
  ['gist', 3e6, true],
  ['gist', 6e4, false],
  ['post', 3e6, false],
])('a %s of %i bytes is evicted with the images: %s', (namespace, bytes, expected) => {
  expect(holdsPictures(namespace, bytes)).toBe(expected);
});

it('code has line numbers on a page and none in a book, and only a long table is folded', async () => {
  const { read, save } = await startWith({ 'a.py': 'a\n\nb\n', 'b.csv': 'x\n'.repeat(26), 'c.csv': 'x\n'.repeat(27) });
  const { text, find } = await read();
  expect(text).toContain('data-lines="1\n2\n3"');
  expect(find('summary').map((summary) => summary.text)).toEqual(['All 26 rows']);
  expect(strFromU8(unzipSync((await save('epub')).bytes)['book/article.xhtml'])).not.toMatch(/data-lines|<details/);
});

it("a post's gists may have 8 million characters of text", () => {
  const sizeLimit = new GistSizeLimit();
  const gist = { status: 'found', files: [{ name: 'a.ipynb', text: ' '.repeat(3e6) }] };
  expect([1, 2, 3].map(() => sizeLimit.admit(gist).status)).toEqual(['found', 'found', 'too-large']);
});
