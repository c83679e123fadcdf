import { describe, expect, it } from 'vitest';
import { codeText, plainText } from '../../../src/article/nodes.ts';
import {
  base64Png,
  codeCell,
  display,
  fileOf,
  nodesOfType,
  notebook,
  plot,
  stream,
  textCell,
} from '../../support/notebooks.ts';

const cellsOf = (...cells) => fileOf('a.ipynb', notebook(...cells));

/** Each block of a cell's output: its text, or else its type. */
function outputOf(...outputs) {
  const blocks = cellsOf(codeCell(...outputs)).children[1]?.children ?? [];
  return blocks.map((block) => {
    if (block.type === 'code') return codeText(block);
    if (block.type !== 'paragraph') return block.type;
    return block.children[0].type === 'picture' ? 'picture' : plainText(block.children);
  });
}
const notice = (words) => [expect.stringMatching(new RegExp(`${words}.*See it on GitHub$`))];
const WIDGET = 'application/vnd.jupyter.widget-view+json';
const OBJECT = '<IPython.core.display.HTML object>';

it.each([
  ['a plot', plot(), ['picture']],
  [
    'a plot in lines',
    display({
      'image/png': base64Png()
        .match(/.{1,76}/g)
        .map((line) => `${line}\n`),
    }),
    ['picture'],
  ],
  ['a picture that is none', display({ 'image/png': btoa('<svg/>') }), notice('could not be read')],
  ['a picture past the limit', display({ 'image/png': null }), notice('no room')],
  ['a picture that an older release dropped', display({ 'image/png': '' }), notice('yet to get')],
  ['SVG', display({ 'image/svg+xml': '<svg/>', 'text/plain': '<Figure>' }), notice('SVG')],
  ['a table', display({ 'text/html': '<table><tr><td>1</table><script>x</script>', 'text/plain': OBJECT }), ['table']],
  ['Markdown', display({ 'text/markdown': '# A', 'text/plain': OBJECT }), ['heading']],
  ['a chart', display({ 'application/vnd.plotly.v1+json': { data: [] } }), notice('needs a script')],
  ['a chart in HTML', display({ 'text/html': '<div id="a"></div><script>draw()</script>' }), notice('needs a script')],
  ["a chart's library", display({ 'text/html': '<script>load()</script>', 'text/plain': OBJECT }), []],
  ['a progress widget', display({ [WIDGET]: {}, 'text/plain': '  0%|   | 0/9' }), []],
  ['another widget', display({ [WIDGET]: {}, 'text/plain': 'Map()' }), notice('needs a script')],
  ['an unknown form', display({ 'application/pdf': 'x', 'text/plain': OBJECT }), notice('cannot be shown')],
  ['HTML nested too deeply', display({ 'text/html': '<div>'.repeat(99), 'text/plain': 'As text' }), ['As text']],
  ['an error', { ename: 'Oops', evalue: '\x1b[31mred' }, ['Oops: red']],
  ['a traceback', { output_type: 'error', ename: 'Oops', traceback: ['one', 'two'] }, ['one\ntwo']],
])('an output that is %s', (_, output, expected) => expect(outputOf(output)).toEqual(expected));

it("a plot has the size in its file's header, or the one for a dense screen", () => {
  const dense = display({ 'image/png': base64Png() }, { 'image/png': { width: 320 } });
  expect(nodesOfType('picture', cellsOf(codeCell(plot(), dense)))).toMatchObject([
    { width: 640, height: 640 },
    { width: 320, height: 320 },
  ]);
});

it('a pasted picture is shown', () => {
  const cell = textCell('![An oven](<attachment:my oven.png>)', {
    attachments: { 'my oven.png': { 'image/png': base64Png() } },
  });
  expect(nodesOfType('picture', cellsOf(cell))).toMatchObject([{ alt: 'An oven' }]);
});

it('an odd cell or output costs only itself', () => {
  const { children } = cellsOf(null, 7, codeCell(null, { data: 3 }, stream('kept')), textCell('End'));
  expect(children.map(({ type }) => type)).toEqual(['code', 'blockquote', 'paragraph']);
});

it("Jupyter's format 3 is read too", () => {
  const outputs = [{ output_type: 'display_data', png: base64Png(), text: ['<Figure>'] }];
  const cells = [
    { cell_type: 'heading', level: 1, source: ['Rye'] },
    { cell_type: 'code', input: ['a = 1'], outputs },
  ];
  const file = fileOf('a.ipynb', JSON.stringify({ worksheets: [{ cells }] }));
  expect(file.children).toMatchObject([{ type: 'heading' }, { lang: 'python' }, { type: 'blockquote' }]);
  expect(nodesOfType('picture', file)).toHaveLength(1);
});

describe('a log', () => {
  it.each([
    ['carriage returns', [stream('\r10%'), stream('\r\x1b[32m100%\x1b[0m\r\ndone')], '100%\ndone'],
    ['backspaces', [stream('1/3\b\b\b2/3\b\b\b')], '2/3'],
    ['two streams', [stream('50%', 'stderr'), stream('Saved\n')], '50%\nSaved'],
  ])('with %s shows its last state', (_, outputs, text) => expect(outputOf(...outputs)).toEqual([text]));

  const lines = (count) => stream(Array.from({ length: count }, (_, n) => `${n}\n`));

  it('keeps its first and last fifty lines', () => {
    expect(outputOf(lines(100))).toHaveLength(1);
    const [start, gap, end] = outputOf(lines(500));
    expect([start.split('\n').at(-1), end.split('\n')[0]]).toEqual(['49', '450']);
    expect(gap).toContain('400 lines');
  });

  it('gets shorter once the notebook has printed a thousand lines', () => {
    const outputs = nodesOfType('blockquote', cellsOf(...Array(11).fill(codeCell(lines(100)))));
    expect(outputs.slice(-2).map(({ children }) => codeText(children[0]).split('\n').length)).toEqual([100, 5]);
  });

  it('has a very long line cut', () => {
    expect(outputOf(stream('x'.repeat(3000)))).toEqual([`${'x'.repeat(2000)}…`, ...notice('cut short')]);
  });
});

it('a picture that claims ten billion pixels is not shown', () => {
  const bytes = Buffer.from(base64Png(), 'base64');
  for (const offset of [16, 20]) bytes.writeUInt32BE(100_000, offset);
  expect(outputOf(display({ 'image/png': bytes.toString('base64') }))).toEqual(notice('could not be read'));
});

it('a notebook with more text than a page holds ends with a notice', () => {
  const { children } = cellsOf(...Array(20).fill({ cell_type: 'raw', source: '"'.repeat(50_000) }));
  expect(children.length).toBeLessThan(12);
  expect(plainText(children.at(-1).children)).toContain('no room for the rest');
});
