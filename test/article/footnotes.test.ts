import { strFromU8, unzipSync } from 'fflate';
import { expect, it } from 'vitest';
import { plainText } from '../../src/article/nodes.ts';
import { start } from '../support/instance.ts';
import { articleOf, code, ID, markup, typed } from '../support/posts.ts';

const FILLER = Array(12).fill('More prose.');

/** Each footnote link, as `text → href`, with its sidenote if it has one. A link back is given its marker's paragraph. */
function linksIn(paragraphs) {
  const collect = (node) => {
    if (!node.footnote) return node.children?.flatMap(collect) ?? [];
    const { sidenote } = node.footnote;
    return `${plainText(node.children)} → ${node.url.replace(/^#marker-(\d+)-\d+$/, '#n$1')}${sidenote ? ` (${plainText(sidenote)})` : ''}`;
  };
  return collect(articleOf(paragraphs));
}

it.each([
  ['brackets', ['A claim.[1]', '[1] A note.'], ['[1] → #n1 (A note.)', '[1] → #n0']],
  ['superscripts', ['A claim¹²', '¹² A note.'], ['¹² → #n1 (A note.)', '¹² → #n0']],
  ['a list item', [typed('ULI', 'A claim [1]'), '[1] A note.'], ['[1] → #n1 (A note.)', '[1] → #n0']],
  ['a note cited twice', ['One.[1]', 'Two.[1]', '[1] A note.'], ['[1] → #n2 (A note.)', '[1] → #n2', '[1] → #n0']],
  [
    'two markers in a row, and their notes in one paragraph',
    ['A claim.[1][2]', '[1] One.\n[2] Two.'],
    ['[1] → #n1 (One.)', '[2] → #n1 (Two.)', '[1] → #n0', '[2] → #n0'],
  ],
  [
    'a marker that its author has linked to the note',
    [{ text: 'Claim[1]', markups: [markup('A', 6, 7, '#n1')] }, '[1] A note.'],
    ['[1] → #n1 (A note.)', '[1] → #n0'],
  ],
  ...['#_ftn1', 'file:///C:/essay.docx#_ftn1', `https://medium.com/p/${ID}/edit#_ftn1`].map((href) => [
    `a marker whose own link, ${href}, leads nowhere`,
    [
      { text: 'Claim [1]', markups: [markup('A', 5, 9, href)] },
      { text: '[1] A note.', markups: [markup('A', 0, 3, '#_ftnref1')] },
    ],
    ['[1] → #n1 (A note.)', '[1] → #n0'],
  ]),
  ...['X.shape[1]', 'nums[1]', 'grid[0][1]', 'f(x)[1]'].map((index) => [
    `a free-standing marker, and not ${index}`,
    [`Take ${index} first.`, 'An old method [1].', '[1] A note.'],
    ['[1] → #n2 (A note.)', '[1] → #n1'],
  ]),
  ['an attached marker with no rival', ['Tea is older[1] too.', '[1] A note.'], ['[1] → #n1 (A note.)', '[1] → #n0']],
  ['a marker after one Chinese character', ['对，是[1]。', '[1] A note.'], ['[1] → #n1 (A note.)', '[1] → #n0']],
  [
    'paragraphs without names, as in a feed',
    [
      { text: 'A claim.[1]', name: null },
      { text: '[1] A note.', name: null },
    ],
    ['[1] → #paragraph-1 (A note.)', '[1] → #n0'],
  ],
  [
    'a very long note, which stays at the foot',
    ['A claim.[1]', `[1] ${'Long. '.repeat(200)}`],
    ['[1] → #n1', '[1] → #n0'],
  ],
])('a footnote is linked both ways: %s', (_, paragraphs, links) => expect(linksIn(paragraphs)).toEqual(links));

it.each([
  ['a marker with no note', ['A claim.[2]', '[1] A note.']],
  ['a marker with two notes', ['A claim.[1]', '[1] One.', '[1] Another.']],
  ['a note far from the end', ['A claim.[1]', '[1] A note.', ...FILLER]],
  ['a marker after its note', ['[1] A note.', 'A claim.[1]']],
  ['a note with no text', ['A claim.[1]', '[1]']],
  ['an array index', ['Take a[1], X[1], θ[1], my_list[1] or m[0][1].', '[1] A note.']],
  ['a vector', ['It points to [1, 2].', '[1] One.', '[2] Two.']],
  ['a link to another paragraph', [{ text: 'Claim[1]', markups: [markup('A', 5, 8, '#n1')] }, 'Here.', '[1] A note.']],
  ['an assignment', ['Set scores[1] = 5.', '[1] A note.']],
  ['exponents', ['It is x², 10² or 5 km².', '² A note.']],
  ['inline code', [{ text: 'Use scores[1]', markups: [markup('CODE', 4, 13)] }, '[1] A note.']],
  ['a code block', [code('value [1]'), '[1] A note.']],
  ["R's output", ['A claim.[1]', code('[1] 42')]],
  [
    'a link to another site',
    [{ text: 'Claim[1]', markups: [markup('A', 5, 8, 'https://example.org/')] }, '[1] A note.'],
  ],
])('%s is left alone', (_, paragraphs) => expect(linksIn(paragraphs)).toEqual([]));

it("a note's link back leads to its own marker, on the page and in a book", async () => {
  const { medium, get } = await start();
  const id = medium.add(['One.[1] Two.[2]', '[1] A note.', '[2] Another.']);
  const page = await get(`/${id}`);
  const backlinks = page.find('a').filter(({ role }) => role === 'doc-backlink');
  expect(backlinks.map(({ href }) => page.byId(href.slice(1)).text)).toEqual(['[1]', '[2]']);
  const chapter = strFromU8(unzipSync((await get(`/${id}?format=epub`)).body)['book/article.xhtml']);
  expect(chapter).toContain(`href="${backlinks[1].href}"`);
});

it('Markdown has each note once', async () => {
  const { medium, get } = await start();
  const { text } = await get(`/${medium.add(['A claim.[1]', '[1] A source.'])}?format=md`);
  expect(text.match(/A source/g)).toHaveLength(1);
});

it('the example has a sidenote, hidden from assistive technology', async () => {
  expect((await (await start()).get('/example')).find('small')).toMatchObject([{ 'aria-hidden': 'true' }]);
});

it.each(['P', 'ULI'])('a marker and a note of type %s have their roles in the page and in the EPUB', async (type) => {
  const { medium, get } = await start();
  const id = medium.add(['A claim.[1]', typed(type, '[1] A source.')]);
  const page = await get(`/${id}`);
  expect(page.text.match(/(?<=role="doc-)\w+/g)).toEqual(['noteref', 'footnote', 'backlink']);
  expect(page.byId('n1').role).toBe('doc-footnote');
  expect(page.text).not.toContain('epub:');
  const book = Object.values(unzipSync((await get(`/${id}?format=epub`)).body)).map((file) => strFromU8(file));
  expect(book.join('').match(/(?<=epub:type=")(?!toc)\w+/g)).toEqual(['noteref', 'footnote', 'backlink']);
});

it('a program that ignores `hidden` reads a sidenote as a parenthesis', async () => {
  const { medium, get } = await start();
  const { text } = await get(`/${medium.add(['Tea is older[1] than coffee.', '[1] By centuries'])}`);
  expect(text.replace(/<[^>]*>/g, '')).toContain('Tea is older[1] (By centuries) than coffee.');
});
