import fc from 'fast-check';
import { expect, it } from 'vitest';
import { proseInlines } from '../../src/article/inlines.ts';
import { articleOf, ID, KEY, markup } from '../support/posts.ts';

const STYLES = { STRONG: 'strong', EM: 'emphasis', CODE: 'inlineCode' };

/** Every UTF-16 unit of the tree, with what is said of it. */
function unitsOf(nodes, around = {}) {
  return nodes.flatMap((node) => {
    const styles = node.type === 'link' ? { ...around, url: node.url } : { ...around, [node.type]: true };
    if (node.children) return unitsOf(node.children, styles);
    expect((node.value ?? '').isWellFormed()).toBe(true);
    return (node.value ?? '\n').split('').map((unit) => ({ unit, ...styles }));
  });
}

it('markups land on the characters that a character-by-character model gives them', () => {
  const offset = fc.integer({ min: -2, max: 22 });
  const markups = fc.array(fc.tuple(fc.constantFrom('STRONG', 'EM', 'CODE', 'A', 'NEW'), offset, offset), {
    maxLength: 8,
  });
  const letters = fc.array(fc.constantFrom('a', ' ', '\n', '字', '😀'), { maxLength: 14 });
  fc.assert(
    fc.property(letters, markups, (characters, ranges) => {
      const marked = ranges.map(([type, start, end], index) =>
        markup(type, start, end, `https://example.org/${index}`),
      );
      const units = unitsOf(proseInlines({ text: characters.join(''), markups: marked }));
      expect(units.map(({ unit }) => unit).join('')).toBe(characters.join(''));

      let at = 0;
      for (const character of characters) {
        // A range that touches half an emoji takes all of it.
        const covering = marked.filter(({ start, end }) => start < end && start < at + character.length && end > at);
        for (const [type, style] of Object.entries(STYLES)) {
          const applies = covering.some((each) => each.type === type) && !(type === 'CODE' && character === '\n');
          expect(!!units[at][style]).toBe(applies);
        }
        const links = covering.filter(({ type }) => type === 'A').map(({ href }) => href);
        expect(links.length > 0 ? links : [undefined]).toContain(units[at].url);
        at += character.length;
      }
    }),
  );
});

it('thousands of nested ranges make a tree of about their own size', () => {
  const types = ['STRONG', 'EM', 'CODE', 'A'];
  const markups = Array.from({ length: 8000 }, (_, n) =>
    markup(types[n % 4], n, 16_000 - n, `https://example.org/${n}`),
  );
  expect(JSON.stringify(proseInlines({ text: 'x'.repeat(16_000), markups })).length).toBeLessThan(20_000);
});

it.each([
  ['a part of the same post', `https://medium.com/@ann/a-${ID}?source=x#c0de`, '#c0de'],
  [
    'the same post with a key',
    `https://medium.com/p/${ID}?sk=${KEY}#c0de`,
    `https://medium.com/p/${ID}?sk=${KEY}#c0de`,
  ],
  ['a part of another post', 'https://medium.com/p/ba9876543210#c0de', 'https://medium.com/p/ba9876543210#c0de'],
  ['a copy elsewhere', `https://example.org/a-${ID}#c0de`, `https://example.org/a-${ID}#c0de`],
])('a link to %s', (_, href, url) => {
  const [paragraph] = articleOf([{ text: 'See', markups: [markup('A', 0, 3, href)] }]).children;
  expect(paragraph.children).toMatchObject([{ type: 'link', url }]);
});
