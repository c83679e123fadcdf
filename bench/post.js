// A made-up post that is shaped like a real one, and compresses about as well.
import { readFileSync } from 'node:fs';

const example = JSON.parse(readFileSync(new URL('../public/example/post.json', import.meta.url), 'utf8'));
const WORDS = example.content.bodyModel.paragraphs.flatMap(({ text }) => text.match(/[\p{L}’]+/gu) ?? []);

let seed = 1;
function words(count) {
  return Array.from({ length: count }, () => {
    seed = (seed * 48271) % 2147483647;
    return WORDS[seed % WORDS.length];
  }).join(' ');
}

const markup = (type, start, end, href = null) => ({
  type,
  start,
  end,
  href,
  anchorType: href && 'LINK',
  userId: null,
});

/** Medium sends every field that was asked for, as null where it has nothing. */
export function paragraph(index, fields) {
  const nothing = {
    href: null,
    layout: null,
    hasDropCap: null,
    metadata: null,
    codeBlockMetadata: null,
    mixtapeMetadata: null,
    iframe: null,
  };
  return { name: (0x1000 + index).toString(16), type: 'P', text: '', markups: [], ...nothing, ...fields };
}

export function responseWith(paragraphs) {
  return JSON.stringify({ data: { postResult: { ...example, content: { bodyModel: { sections: [], paragraphs } } } } });
}

/** 45 paragraphs: five headings, four images, and prose in which every third paragraph has italics and a link. */
export const TYPICAL = Array.from({ length: 45 }, (_, index) => {
  if (index % 9 === 0) return paragraph(index, { type: 'H3', text: words(5) });
  if (index % 11 === 1) {
    return paragraph(index, {
      type: 'IMG',
      text: words(8),
      metadata: { id: `1*${index}.png`, originalWidth: 1600, originalHeight: 900, alt: null },
    });
  }
  const markups =
    index % 3 === 2 ? [markup('EM', 10, 30), markup('A', 50, 70, `https://example.org/${index}?utm_source=x`)] : [];
  return paragraph(index, { text: words(45), markups });
});

export const GROWING = {
  paragraphs: (size) =>
    Array.from({ length: size }, (_, index) => paragraph(index, { text: words(6), markups: [markup('EM', 0, 4)] })),
  markups: (size) => [
    paragraph(0, {
      text: words(size * 5),
      markups: Array.from({ length: size }, (_, n) => markup('STRONG', n * 20, n * 20 + 6)),
    }),
  ],
};
