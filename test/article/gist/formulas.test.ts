import { micromark } from 'micromark';
import { expect, it } from 'vitest';
import { formulaToMarkdown } from '../../../src/export/formula.ts';
import { fileOf, nodesOfType } from '../../support/notebooks.ts';

const formulasIn = (markdown) => nodesOfType('formula', fileOf('a.md', markdown));
const mathmlOf = (tex) => JSON.stringify(formulasIn(`$$${tex}$$`)[0].mathml);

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
  ['or dollars in code', '`$a` and `b$`\n\n```\n$x$\n```', []],
])('a formula %s', (_, markdown, expected) => expect(formulasIn(markdown).map(({ value }) => value)).toEqual(expected));

it('a formula in indented code, or in a link, stays as typed', () => {
  const file = fileOf('a.md', '    $a_1$\n\n<a href="https://a.example/$b$">c</a>');
  expect(nodesOfType('text', file)[0].value).toBe('$a_1$');
  expect(nodesOfType('link', file)[0].url).toBe('https://a.example/$b$');
});

it.each([
  [String.raw`\frac{a}{b}`, 'mfrac'],
  [String.raw`a \\ b`, 'mtable'],
  [String.raw`\begin{eqnarray} a &=& b \end{eqnarray}`, 'mtable'],
  [String.raw`\mbox{if}`, 'mtext'],
])('%s becomes <%s>', (tex, tag) => expect(mathmlOf(tex)).toContain(`"tag":"${tag}"`));

it('a fence of math is a formula', () => {
  expect(formulasIn('```math\nx^2\n```')).toMatchObject([{ tex: 'x^2', isDisplay: true }]);
});

it.each([
  ['an unknown command', String.raw`\nosuch`],
  ['a runaway macro', String.raw`\def\a{\a\a}\a`],
  ['a link', String.raw`\href{https://a.example}{x}`],
  ['great length', 'x+'.repeat(2001)],
  ['great depth', `${'x^{'.repeat(100)}x${'}'.repeat(100)}`],
])('a formula with %s is not converted', (_, tex) => expect(mathmlOf(tex)).toBeUndefined());

it('no style, colour, id or great size survives', () => {
  const mathml = mathmlOf(String.raw`\begin{align}\color{red}{x}\label{n0}\rule{999em}{999em}\end{align}`);
  expect(mathml).toContain('mspace');
  expect(mathml).not.toMatch(/"style"|color|"id"|999|span/);
});

it.each([
  String.raw`\text{<img src=x onerror=y>}`,
  '![a](https://a.example/a.png)',
  'a\n\n<script>x</script>',
  'a\n~~~\nb',
])('in saved Markdown, %j is only text to a viewer without math', (tex) => {
  const { value } = formulaToMarkdown({ tex, isDisplay: true }, false);
  expect(micromark(value, { allowDangerousHtml: true })).toMatch(/^<p>\$\$[^<]*\$\$<\/p>$/);
});

it.each([
  ['a % a remark\n+ 5\\%', false, '$a + 5\\%$'],
  ['P(a|b)', false, '$P(a|b)$'],
  ['P(a|b)', true, '$P(a\\vert{}b)$'],
])('%j, where isInTable is %s, is saved as %s', (tex, isInTable, value) => {
  expect(formulaToMarkdown({ tex, isDisplay: false }, isInTable).value).toBe(value);
});

it('a formula with a backtick is saved as code', () => {
  expect(formulaToMarkdown({ value: '$$a`b$$', tex: 'a`b' }, false)).toEqual({ type: 'inlineCode', value: '$$a`b$$' });
});
