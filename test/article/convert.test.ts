import { describe, expect, it } from 'vitest';
import { contentsOf, needsContents } from '../../src/article/contents.ts';
import { codeText, plainText } from '../../src/article/nodes.ts';
import { TimeBudget } from '../../src/util/time-budget.ts';
import { articleOf, code, film, framed, markup, picture, typed } from '../support/posts.ts';

const bodyOf = (paragraphs, fields) => articleOf(['Opening.', ...paragraphs], fields).children.slice(1);
const scopesOf = (block) => block.parts[0].children.flatMap(({ scope }) => scope ?? []);

describe('the header', () => {
  const [h3, h4] = [(text) => typed('H3', text), (text) => typed('H4', text)];
  it.each([
    ['prefers the opening heading', [h3('Reworded'), 'Body'], [undefined, 'Reworded', undefined], 1],
    [
      'takes a kicker and a subtitle',
      [h4('Kicker'), h3('A title'), h4('Sub'), h4('Heading')],
      ['Kicker', 'A title', 'Sub'],
      1,
    ],
    ['looks past a lead image', [picture('1*a.png'), typed('H2', 'Old title')], [undefined, 'Old title', undefined], 1],
    [
      'finds the title after an epigraph',
      [typed('BQ', 'Said'), h3('A\u00a0title')],
      [undefined, 'A\u00a0title', undefined],
      1,
    ],
    ['leaves an ordinary first heading alone', ['Body', h3('Background')], [undefined, 'A title', undefined], 2],
  ])('%s', (_, paragraphs, header, blocksLeft) => {
    const { kicker, title, subtitle, children } = articleOf(paragraphs);
    expect([kicker, title, subtitle].map((line) => line && plainText(line.children))).toEqual(header);
    expect(children).toHaveLength(blocksLeft);
  });

  it('a small heading that starts a section is no subtitle', () => {
    expect(articleOf([h3('A title'), h4('Part one')], { sections: [0, 1] }).subtitle).toBeUndefined();
  });

  it.each([
    ['he', 'x', 'he', 'rtl'],
    [null, 'مرحبا بالعالم الواسع', 'und', 'rtl'],
    [null, 'これは日本語の文章です', 'ja', 'ltr'],
    ['"><', 'Words', 'und', 'ltr'],
  ])('language %s, text %s', (detectedLanguage, text, language, direction) => {
    expect(articleOf([text], { detectedLanguage })).toMatchObject({ language, direction });
  });
});

it('headings take their depth from their type', () => {
  expect(bodyOf(['H1', 'H2', 'H3', 'H4'].map((type) => typed(type, 'x'))).map(({ depth }) => depth)).toEqual([
    1, 1, 2, 3,
  ]);
});

it('neighbours of one kind form one block', () => {
  const blocks = bodyOf(['ULI', 'ULI', 'OLI', 'BQ', 'BQ', 'PQ'].map((type) => typed(type, 'x')));
  expect(blocks.map(({ type, children }) => `${type} ${children.length}`)).toEqual([
    'list 2',
    'list 1',
    'blockquote 2',
    'blockquote 1',
  ]);
});

it('an unknown type keeps its text, and hidden and empty ones go', () => {
  const blocks = bodyOf([
    typed('CALLOUT', 'kept', { hasDropCap: true }),
    typed('SECTION_CAPTION', 'hidden'),
    typed('P', null),
    typed('H3', ' '),
  ]);
  expect(blocks).toMatchObject([{ type: 'paragraph', hasDropCap: true, children: [{ value: 'kept' }] }]);
});

it('a section starts with a divider, even inside a list or at a hidden paragraph', () => {
  const blocks = bodyOf([typed('ULI', 'a'), typed('ULI', 'b'), typed('HR', ''), 'c'], { sections: [0, 2, 3, 99] });
  expect(blocks.map(({ type }) => type)).toEqual(['list', 'thematicBreak', 'list', 'thematicBreak', 'paragraph']);
});

it('ids are unique, and every heading has one', () => {
  const blocks = bodyOf([{ name: 'x', text: 'a' }, { name: 'x', text: 'b' }, typed('H3', 'c', { name: null })]);
  expect(blocks.map(({ id }) => id)).toEqual(['x', undefined, 'heading-3']);
});

it('a mention links to its user', () => {
  const [{ children }] = bodyOf([
    { text: 'Ann', markups: [{ ...markup('A', 0, 3), anchorType: 'USER', userId: 'ab12' }] },
  ]);
  expect(children[0].url).toBe('https://medium.com/u/ab12');
});

describe('code', () => {
  it('old lines join, blank ones too, and new blocks stay apart', () => {
    const blocks = bodyOf([...['a {', '', '\tb'].map((line) => typed('PRE', line)), code('c', 'go'), code('d', 'go')]);
    expect(blocks.map(codeText)).toEqual(['a {\n\n\tb', 'c', 'd']);
  });

  it('old paragraphs of several lines have a blank line between them', () => {
    expect(bodyOf([typed('PRE', 'a\nb'), typed('PRE', 'c')]).map(codeText)).toEqual(['a\nb\n\nc']);
  });

  it('is highlighted only in a language that the author chose', () => {
    const blocks = bodyOf([
      code('return 1', 'python'),
      code('return 1', 'python', 'AUTO'),
      code('return 1', '__proto__'),
    ]);
    expect(blocks.map(scopesOf)).toEqual([['keyword', 'number'], [], []]);
  });

  it('keeps a markup that crosses tokens', () => {
    const [{ parts }] = bodyOf([{ ...code('return 1', 'python'), markups: [markup('STRONG', 3, 8)] }]);
    expect(parts[0].children.map((node) => `${node.type} ${plainText([node])}`)).toEqual(['token ret', 'strong urn 1']);
  });

  it('the time budget stops an endless parse, and leaves time for the rest until it is used up', () => {
    const budget = new TimeBudget(200);
    const endless = () => /(a+)+$/.test(`${'a'.repeat(99)}!`);
    expect(budget.attempt(endless)).toBeUndefined();
    expect(budget.attempt(() => 'quick')).toBe('quick');
    for (let n = 0; n < 20; n += 1) budget.attempt(endless);
    expect(budget.attempt(() => 'quick')).toBeUndefined();
  });

  it('a megabyte of it stays whole and plain', () => {
    const text = 'a<b[*_('.repeat(150_000);
    const [block] = bodyOf([code(text, 'cpp')]);
    expect(codeText(block) === text).toBe(true);
    expect(scopesOf(block)).toEqual([]);
  });
});

it('images form a row under one caption, and keep their layouts', () => {
  const layouts = ['OUTSET_ROW', 'OUTSET_ROW_CONTINUE', 'FULL_WIDTH', 'OUTSET_LEFT', 'SOMETHING_NEW'];
  const blocks = bodyOf(layouts.map((layout, n) => picture('1*a.png', { layout, text: n === 1 ? 'Both' : '' })));
  expect(blocks.map(({ layout, images }) => `${layout} ${images.length}`)).toEqual([
    'row 2',
    'full 1',
    'left 1',
    'column 1',
  ]);
  expect(plainText(blocks[0].caption)).toBe('Both');
});

it.each([
  ['Embedly', film(), { provider: 'Vimeo', link: { url: 'https://vimeo.com/1' }, frame: { width: 800, height: 600 } }],
  ['only an id', framed(null, { id: 'ab' }), { link: { url: 'https://medium.com/media/ab' }, frame: undefined }],
  [
    'a frame from elsewhere',
    framed('https://example.org/a', { iframeSrc: 'https://evil.example/' }),
    { provider: 'example.org', frame: undefined },
  ],
])('an embed with %s', (_, paragraph, expected) => expect(bodyOf([paragraph])[0]).toMatchObject(expected));

it.each([
  ['Title\nAbout itexample.org', [markup('EM', 6, 14), markup('STRONG', 0, 5)], 'About it'],
  ['Titleexample.org', [markup('STRONG', 0, 5), markup('EM', 0, 5)], ''],
  ['Title\nAbout it', [], 'About it'],
])('the link card %j comes apart', (text, markups, description) => {
  const [card] = bodyOf([typed('MIXTAPE_EMBED', text, { markups, mixtapeMetadata: { href: 'https://example.org/' } })]);
  expect(card).toMatchObject({ title: 'Title', description, site: 'example.org' });
});

it('a long post has contents, two levels deep', () => {
  const headings = [typed('H4', 'a'), typed('H3', 'b'), typed('H4', 'c')];
  const long = articleOf(['word '.repeat(1500), ...headings]);
  expect(needsContents(articleOf(['Short.', ...headings]))).toBe(false);
  expect(needsContents(long)).toBe(true);
  expect(contentsOf(long)).toMatchObject([{ label: 'a' }, { label: 'b', children: [{ label: 'c', id: 'n3' }] }]);
});

it('takes more paragraphs than a stack has frames', () => {
  expect(bodyOf(Array(50_000).fill(typed('ULI', 'x')))[0].children).toHaveLength(50_000);
});

it('a small heading that repeats the title is the title, and no kicker', () => {
  const article = articleOf([typed('H4', 'A title'), typed('H3', 'First section'), 'Text.']);
  expect(article).toMatchObject({ title: { id: 'n0' }, kicker: undefined });
  expect(article.children[0]).toMatchObject({ type: 'heading', id: 'n1' });
});
