import { expect, it } from 'vitest';
import { codeText, plainText } from '../../../src/article/nodes.ts';
import { fileOf, gistsWith } from '../../support/notebooks.ts';

it('a file is highlighted by its name, and linked to', () => {
  expect(fileOf('My file_1.py', 'pass')).toMatchObject({
    url: 'https://gist.github.com/user/ab#file-my-file_1-py',
    children: [{ lang: 'py', parts: [{ children: [{ scope: 'keyword' }] }] }],
  });
});

it.each([
  ['a.csv', 'x,y\n"1,5","a ""b"""\n\n'],
  ['a.CSV', 'x;y\n1,5;"a ""b"""'],
  ['a.tsv', 'x\ty\n1,5\ta "b"'],
  ['a.md', 'x | y\n-|-\n1,5 | a *"b"*'],
])('%s is a table: %j', (name, text) => {
  expect(fileOf(name, text).children[0].rows.map((row) => row.map(plainText))).toEqual([
    ['x', 'y'],
    ['1,5', 'a "b"'],
  ]);
});

it.each([
  ['a trailing comma', 'a,b\n1,2,\n3,4,', ['a b', '1 2', '3 4']],
  ['a short row', 'a,b\n1\n3,4', ['a b', '1 ', '3 4']],
  ['a stray quote', 'a,b\n5" tin,2', ['a b', '5" tin 2']],
  ['a space before a quoted field', 'a, b\n1, "x, y"', ['a b', '1 x, y']],
])('a CSV file with %s is a table', (_, text, rows) => {
  expect(fileOf('a.csv', text).children[0].rows.map((row) => row.map(plainText).join(' '))).toEqual(rows);
});

it('numbers go to the right, unless the author says otherwise', () => {
  const csv = 'name,sum,share,date,none\nrye,"$1,250.5",NaN,2024-01-02,\n7,-3e5,12%,2024-01-03,';
  expect(fileOf('a.csv', csv).children[0].align).toEqual([undefined, 'right', 'right', undefined, undefined]);
  expect(fileOf('a.md', 'a | b\n:-:|-\n1 | 2').children[0].align).toEqual(['center', 'right']);
});

it.each([
  ['a.sh', 'Shell', 'bash'],
  ['a.m', 'Objective-C', 'objectivec'],
  ['a.m', 'M', undefined],
  ['a.m', undefined, undefined],
  ['a.q', 'HiveQL', 'sql'],
  ['a.vue', 'Vue', 'xml'],
  ['a.cpp', 'C++', 'c++'],
  ['a.re', 'A language that the highlighter lacks', undefined],
])('%s, which GitHub calls %s, is highlighted as %s', (name, language, lang) => {
  expect(fileOf(name, 'x', { language }).children[0].lang).toBe(lang);
});

it.each([
  [true, /did not deliver/],
  [false, /too large/],
])('a cut notebook says why, where isIncomplete is %s', (isIncomplete, notice) => {
  expect(fileOf('a.ipynb', '', { isTruncated: true, isIncomplete }).notice).toMatch(notice);
});

it.each([
  ['a.csv', 'x,"y'],
  ['a.ipynb', '{"cells":'],
  ['a.md', `${'> '.repeat(100)}deep`],
])('a %s that does not parse is code', (name, text) => expect(codeText(fileOf(name, text).children[0])).toBe(text));

it('binary, truncated and very long files say so', () => {
  expect(fileOf('a.png', undefined)).toMatchObject({ children: [], notice: expect.stringMatching(/binary/) });
  expect(fileOf('a.txt', 'x', { isTruncated: true }).notice).toMatch(/truncated/);
  const long = fileOf('a.txt', 'line\n'.repeat(5000));
  expect(codeText(long.children[0]).split('\n')).toHaveLength(1500);
  expect(long.notice).toMatch(/too long/);
});

it('one large gist, embedded many times, stops filling the page', () => {
  const gists = gistsWith('a.txt', 'x'.repeat(50_000), { embeds: 100 });
  expect(gists.filter(({ files }) => files.length > 0)).toHaveLength(58);
  expect(gists.at(-1).notice.url).toBe('https://gist.github.com/user/ab');
});
