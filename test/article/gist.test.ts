import { expect, it } from 'vitest';
import { codeText, plainText } from '../../src/article/nodes.ts';
import { articleOf, framed } from '../support/posts.ts';

function gistsWith(name, text, { embeds = 1, isTruncated = false } = {}) {
  const store = new Map([['ab?', { status: 'found', files: [{ name, text, isTruncated }] }]]);
  return articleOf(Array(embeds).fill(framed('https://gist.github.com/user/ab')), {}, store).children;
}
const fileOf = (...args) => gistsWith(...args)[0].files[0];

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

it('in Markdown, HTML stays text, images become links and unsafe links go', () => {
  const text =
    '<b>x</b> ![alt][pic] [bad](javascript:x) [![badge](https://b.example/)](https://c.example/)\n\n[pic]: https://a.example/';
  const { children } = fileOf('a.md', text).children[0];
  expect(plainText(children)).toBe('<b>x</b> alt bad badge');
  expect(children.flatMap(({ url }) => url ?? [])).toEqual(['https://a.example/', 'https://c.example/']);
});

it('in Markdown, <br> is a break and a comment is hidden', () => {
  const { children } = fileOf('a.md', '<!-- a note -->\n\none<br>two<BR />three <!-- more -->');
  expect(children.map((block) => plainText(block.children).trim())).toEqual(['one\ntwo\nthree']);
});

it('a notebook shows its cells and their text output, and a link for a picture of any size', () => {
  const outputs = [
    { text: ['1\n'] },
    { data: { 'text/plain': '2', 'image/png': 'A'.repeat(200_000) } },
    { ename: 'Oops', evalue: '\x1b[31mred' },
  ];
  const cells = [
    { cell_type: 'markdown', source: '# Hi' },
    { cell_type: 'code', source: ['a\n', 'b'], outputs },
  ];
  const { children, notice } = fileOf('a.ipynb', JSON.stringify({ cells }));
  expect(children[0].type).toBe('heading');
  expect(codeText(children[1])).toBe('a\nb');
  expect(notice).toBeUndefined();
  const [printed, plotted, raised] = children[2].children;
  expect(codeText(printed)).toBe('1');
  expect(codeText(raised)).toBe('Oops: red');
  expect(plotted.children).toMatchObject([
    { value: expect.stringMatching(/picture/) },
    { url: 'https://gist.github.com/user/ab#file-a-ipynb' },
  ]);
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
  expect(gists.filter(({ files }) => files.length > 0)).toHaveLength(20);
  expect(gists.at(-1).notice.url).toBe('https://gist.github.com/user/ab');
});

const codeIn = (node) =>
  node.type === 'inlineCode'
    ? node.value
    : node.parts
      ? codeText(node)
      : (node.children ?? node.rows?.flat(2) ?? []).flatMap(codeIn);

it.each([
  ['inline', 'So $f^*(x) = g^*(x)$ holds', ['$f^*(x) = g^*(x)$']],
  ['with backslashes', String.raw`$\{a_1\} \\ b_2$`, [String.raw`$\{a_1\} \\ b_2$`]],
  ['on lines that look like a heading and a list', '$$\nx\n=\n- y\n$$', ['$$\nx\n=\n- y\n$$']],
  [
    'as an environment',
    '\\begin{align*}\na_1 \\\\\nb_2\n\\end{align*}',
    ['\\begin{align*}\na_1 \\\\\nb_2\n\\end{align*}'],
  ],
  ['in a table', '| $a_1$ | b |\n|-|-|\n| $5|6$ |', ['$a_1$']],
  ['beside prices', 'From $5 to *$10*, and $x$', ['$x$']],
  ['or two prices', '$5-$10 and $20,000 or $30,000', []],
  ['or shell variables', `Add $HOME/bin:$PATH and $A/\${B} to it.`, []],
  ['or spaces inside its dollars', 'From $ 5 to 10 $ a day.', []],
  ['but may have spaces with a TeX command', String.raw`So $ \hat{y}_{i} $ holds.`, [String.raw`$ \hat{y}_{i} $`]],
  ['and Chinese may follow it', '其中$x_i$是输入', ['$x_i$']],
  ['or escaped dollars', String.raw`\$a\$`, []],
  ['or dollars in two list items', '- $a\n- b$', []],
  ['or dollars in code', '`$a` and `b$`\n\n```\n$x$\n```', ['$a', 'b$', '$x$']],
])('a formula %s', (_, markdown, expected) => expect(codeIn(fileOf('a.md', markdown))).toEqual(expected));

it("a notebook's formulas are verbatim too", () => {
  const cells = [{ cell_type: 'markdown', source: '$a*b*c$' }];
  expect(codeIn(fileOf('a.ipynb', JSON.stringify({ cells })))).toEqual(['$a*b*c$']);
});
