import { expect, it } from 'vitest';
import { plainText } from '../../../src/article/nodes.ts';
import { base64Png, fileOf, nodesOfType } from '../../support/notebooks.ts';

const markdown = (text) => fileOf('a.md', text);
const paragraphsOf = (text) => nodesOfType('paragraph', markdown(text)).map(({ children }) => plainText(children));
const cellsOf = ({ rows }) => rows.map((row) => row.map(plainText).join('|'));

it.each([
  ['a comment is hidden, and <br> is a break', '<!-- a -->\n\none<br>\ntwo<BR />three <!-- b -->', ['one\ntwo\nthree']],
  [
    'a type or a placeholder is text',
    'List<Kite>, Set<Input> and <your name>',
    ['List<Kite>, Set<Input> and <your name>'],
  ],
  ['an unclosed <title> hides nothing', 'A <title> tag\n\nMore', ['A <title> tag', 'More']],
  ['an unknown tag that is closed is a tag', '<x-tip>Rest</x-tip>', ['Rest']],
  ['scripts and styles are hidden', '<style>p {}</style>\n\n<script>"<table>"</script>\n\nText', ['Text']],
  ['so is what a page would hide', '<p hidden>a</p><p style="display: none">b</p><button>c</button>d', ['d']],
  ['a task has its box', '- [x] done\n- [ ] not', ['☑ done', '☐ not']],
  ['a footnote has no arrow', 'A[^1]\n\n[^1]: B', ['A1', 'B']],
  ['an alert has a label', '> [!WARNING]\n> Hot.', ['Warning. Hot.']],
  ['a frame has a notice', '<iframe src="https://a.example"></iframe>', [expect.stringMatching(/left out.*GitHub/)]],
])('%s', (_, text, expected) => expect(paragraphsOf(text)).toEqual(expected));

it('an outside picture becomes a link, and an unsafe link goes', () => {
  const file = markdown(
    '![alt][pic] [bad](javascript:x) [![badge](https://b.example/)](https://c.example/)\n\n[pic]: https://a.example/',
  );
  expect(plainText(file.children[0].children)).toBe('alt bad badge');
  expect(nodesOfType('link', file).map(({ url }) => url)).toEqual(['https://a.example/', 'https://c.example/']);
});

it('a picture in a data: URL is shown, at the width that its author gave', () => {
  const file = markdown(`<a href="https://a.example"><img width=320 src="data:image/jpeg;base64,${base64Png()}"></a>`);
  expect(file.children[0].children).toMatchObject([{ src: `data:image/png;base64,${base64Png()}`, height: 320 }]);
});

it('<details> holds the Markdown inside it, and <font> does not flatten a list', () => {
  expect(
    markdown('<details open><summary>A</summary>\n\n<font>\n\n- <kbd>b</kbd>\n\n</font>\n</details>').children,
  ).toMatchObject([{ type: 'details', isOpen: true, summary: [{ value: 'A' }], children: [{ type: 'list' }] }]);
});

it('cells that span leave empty ones', () => {
  const [table] = markdown(
    '<table><thead><tr><th><th colspan=2>a<tr><th><th>b<th>c<tbody><tr><th rowspan=2>d<td>1<td>2<tr><td>3<td>4</table>',
  ).children;
  expect(cellsOf(table)).toEqual(['|a|', '|b|c', 'd|1|2', '|3|4']);
  expect(table).toMatchObject({ headRows: 2, headColumns: 1 });
});

it('a table without headings has none, and one around tables is only their layout', () => {
  const inner = '<table><tr><td>a<p>b</p></table>';
  const tables = nodesOfType('table', markdown(`<table><tr><td>${inner}<td>${inner}</table>`));
  expect(tables.map(({ headRows }) => headRows)).toEqual([0, 0]);
  expect(cellsOf(tables[0])).toEqual(['a\nb']);
});

it('a table that has only a caption is not called too large', () => {
  expect(paragraphsOf('<table><caption>Scores</caption><tr><td></table>')).toEqual(['Scores']);
});

it('a table of over a hundred columns has a notice', () => {
  expect(paragraphsOf(`<table><tr>${'<td>a'.repeat(101)}</table>`)).toEqual([expect.stringContaining('too large')]);
});
