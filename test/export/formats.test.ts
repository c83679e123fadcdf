import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import { micromark } from 'micromark';
import { gfm, gfmHtml } from 'micromark-extension-gfm';
import { describe, expect, it } from 'vitest';
import { contentDisposition, fileNameOf } from '../../src/export/file-name.ts';
import { fetchImages } from '../../src/export/images.ts';
import { toMarkdown } from '../../src/export/markdown.ts';
import { toPost } from '../../src/medium/api/to-post.ts';
import { awkwardBook } from '../support/book.ts';
import { charactersOf } from '../support/html.ts';
import { start } from '../support/instance.ts';
import { articleOf, code, film, framed, ID, markup, picture, typed, wirePost } from '../support/posts.ts';
import { PNG } from '../support/stand-in.ts';

const markdownOf = (paragraphs, fields) => toMarkdown(articleOf(paragraphs, fields), new Map(), [], false);
const bodyOf = (...paragraphs) => markdownOf(paragraphs).split('# A title\n\n')[1] ?? '';

describe('Markdown', () => {
  it.each([
    ['emphasis closes before a space', { text: 'so very much', markups: [markup('EM', 2, 8)] }, 'so *very* much'],
    ['brackets are escaped', '[a](b) <i>', '\\[a]\\(b) \\<i>'],
    ['a fence outgrows its content', code('```\n  x', 'md'), '````md\n```\n  x\n````'],
    [
      'a link to a post is absolute',
      { text: 'a', markups: [markup('A', 0, 1, `/p/${ID}`)] },
      `[a](https://medium.com/p/${ID})`,
    ],
    ['so is a fragment', { text: 'a', markups: [markup('A', 0, 1, '#n1')] }, `[a](https://medium.com/p/${ID}#n1)`],
    [
      'prose is no formula, tag, template, highlight or comment',
      '#a $5 (#b) C# {{< x >}} {% y %} ==z== %%%',
      String.raw`\#a \$5 (\#b) C# \{\{< x >}} \{\% y %} \=\=z\=\= \%\%\%`,
    ],
    ['but code is left alone', { text: '$a #b {{c}}', markups: [markup('CODE', 0, 11)] }, '`$a #b {{c}}`'],
    ['a bracket leaves the emphasis', { text: 'LVM (Log', markups: [markup('STRONG', 0, 5)] }, '**LVM** (Log'],
    [
      'a link in code follows it',
      { ...code('see docs', 'text'), markups: [markup('A', 4, 8, 'https://example.org/')] },
      '```text\nsee docs\n```\n\nLinks in this code: [docs](https://example.org/)',
    ],
    ['an embed is a link', film(), '[A film](https://vimeo.com/1) (Vimeo)'],
  ])('%s', (_, paragraph, expected) => expect(bodyOf(paragraph)).toBe(`${expected}\n`));

  it('has front matter that a title cannot break out of, and the preview notice', () => {
    const markdown = markdownOf(['Text'], {
      title: 'A "b"\n---\nc: d\u0085',
      isPreview: true,
      tags: [{ displayTitle: 'Home Baking' }, { displayTitle: '2024' }],
    });
    expect(markdown.split('\n').slice(0, 9)).toEqual([
      '---',
      'title: "A \\"b\\" --- c: d "',
      'author: "An Author"',
      'date: 2025-06-09',
      `url: "https://medium.com/p/${ID}"`,
      `canonical: "https://medium.com/p/${ID}"`,
      'tags: ["home-baking", "_2024"]',
      'lacks: []',
      '---',
    ]);
    expect(markdown).toContain('> This is a member-only post.');
  });

  it("keeps links to the post's own headings inside the file", () => {
    const links = ['#n4', `https://medium.com/@a/b-${ID}?source=x#n5`, 'https://medium.com/p/ba9876543210#n4', '#n0'];
    const paragraphs = links.map((href) => ({ text: 'a', markups: [markup('A', 0, 1, href)] }));
    expect(bodyOf(...paragraphs, typed('H3', 'The end?'), typed('H3', 'The end')).match(/(?<=\]\().*(?=\))/g)).toEqual([
      '#the-end',
      '#the-end-1',
      links[2],
      `https://medium.com/p/${ID}#n0`,
    ]);
  });

  it("leaves a footnote's marker as text, since a paragraph has no anchor", () => {
    expect(bodyOf('A claim.[1]', '[1] A source.')).toBe('A claim.\\[1]\n\n\\[1] A source.\n');
  });

  it('closes a preview with a note', () => {
    expect(markdownOf(['Text'], { isPreview: true })).toMatch(/\nText\n\n> The preview ends here.*medium\.com.*\n$/);
  });

  it('gives a reply no heading that repeats its first words', () => {
    expect(markdownOf(['Thanks. It helped.'], { title: 'Thanks.' })).toMatch(/\n---\n\nThanks. It helped.\n$/);
  });

  it('parsed again, gives the same text with the same styles', () => {
    const characters = fc.array(fc.constantFrom(...'ab1 \u00a0\n.,*_`~[]()<>&#!\\|-+=:${%"字「」。😀'), {
      minLength: 1,
      maxLength: 12,
    });
    const ranges = fc.array(fc.tuple(fc.constantFrom('STRONG', 'EM', 'CODE', 'A'), fc.nat(11), fc.nat(12)), {
      maxLength: 5,
    });
    const TAGS = { STRONG: 'strong', EM: 'em', CODE: 'code', A: 'a' };
    fc.assert(
      fc.property(characters, ranges, fc.constantFrom('P', 'ULI', 'BQ', 'H4'), (letters, spans, type) => {
        const offset = (index) => letters.slice(0, index).join('').length;
        const markups = spans.map(([kind, from, to]) => markup(kind, offset(from), offset(to), 'https://example.org/'));
        const text = letters.join('');
        const markdown = bodyOf(typed(type, text, { markups }));
        expect(markdown).not.toMatch(/&#x(?!20;|A0?;)/);
        const html = micromark(markdown, {
          allowDangerousHtml: true,
          extensions: [gfm()],
          htmlExtensions: [gfmHtml()],
        });
        // Punctuation may leave its emphasis.
        const isStyled = (kind, unit) => kind === 'CODE' || kind === 'A' || !/[\p{P}\p{S}]/u.test(unit);
        const signatures = (units, has) =>
          units.flatMap((unit, at) =>
            unit.trim()
              ? [unit, ...Object.keys(TAGS).filter((kind) => isStyled(kind, unit) && has(kind, at))].join(' ')
              : [],
          );
        const parsed = charactersOf(html);
        expect(
          signatures(
            parsed.map(({ letter }) => letter),
            (kind, at) => parsed[at].tags.includes(TAGS[kind]),
          ),
        ).toEqual(
          signatures(text.split(''), (kind, at) =>
            markups.some((each) => each.type === kind && each.start <= at && at < each.end),
          ),
        );
      }),
    );
  });

  it('holds gists and tables, and images that work away from the instance', async () => {
    const { medium, get, origin } = await start();
    medium.gists.set('1', { 'a.py': 'def f():\n    pass', 'b.csv': 'x,y\n1,a|b' });
    const { text } = await get(`/${medium.add([framed('https://gist.github.com/1'), picture('1*a.png')])}?format=md`);
    expect(text).toContain('```py\ndef f():\n    pass\n```');
    expect(text).toContain('| x | y |\n| -: | - |\n| 1 | a\\|b |');
    expect(text).toContain('![A picture](https://miro.medium.com/v2/resize:fit:1400/1*a.png)');
    expect((await get('/example?format=md')).text).toContain(`(${origin}/_/image/1400/example-sheet.png)`);
  });
});

describe('EPUB', () => {
  it('has no character that XML forbids', async () => {
    const chapter = strFromU8(unzipSync((await awkwardBook()).book)['book/article.xhtml']);
    expect(chapter).toContain('&amp; &lt;b&gt;');
    expect(['\x08', '\x1b', '\uffff'].filter((character) => chapter.includes(character))).toEqual([]);
  });

  it('has its metadata, contents, notice and pictures, and a link for one that failed', async () => {
    const files = unzipSync((await awkwardBook()).book);
    const text = (name) => strFromU8(files[`book/${name}`]);
    expect(text('package.opf')).toMatch(/<dc:title>A &amp; B<.*<dc:language>he<.*page-progression-direction="rtl"/s);
    expect(text('navigation.xhtml')).toContain('<a href="article.xhtml#n5" dir="rtl">פרק</a>');
    expect(text('article.xhtml')).toMatch(/member-only.*<img src="image-1.png".*1400\/gone">A picture</s);
    expect(Buffer.from(files['book/image-1.png'])).toEqual(PNG);
    expect(text('package.opf')).toMatch(/href="image-1.png"[^>]*"cover-image"/);
    expect(text('toc.ncx')).toMatch(/פרק.*article.xhtml#n5"\/><navPoint.*Sub/s);
  });

  it.each([
    [null, 'Hm.', 'en'],
    ['xx', 'Das ist ein Satz, der lang genug ist, um seine Sprache zu verraten, und noch ein wenig mehr.', 'de'],
    ['iw', 'שלום', 'he'],
  ])('with the language %s and no picture, still has a language and a cover', async (detectedLanguage, words, code) => {
    const { medium, get } = await start();
    const files = unzipSync((await get(`/${medium.add([words], { detectedLanguage })}?format=epub`)).body);
    expect(strFromU8(files['book/package.opf'])).toMatch(
      new RegExp(`<dc:language>${code}<.*cover.svg"[^>]*"cover-image"`, 's'),
    );
    expect(strFromU8(files['book/cover.svg'])).toMatch(/>A title<.*>An Author</s);
  });

  it('fetches four pictures at a time, and stops at 40 MB', async () => {
    let [running, most] = [0, 0];
    const read = async () => {
      most = Math.max(most, ++running);
      await new Promise(setImmediate);
      running -= 1;
      return { type: 'png', content: Buffer.concat([PNG], 9 * 1024 * 1024) };
    };
    const pictures = await fetchImages(
      toPost(wirePost(Array.from({ length: 9 }, (_, n) => picture(`p${n}`))), ID),
      'epub',
      { read },
    );
    expect(most).toBe(4);
    expect(pictures.files).toHaveLength(4);
  });
});

it.each([
  ['../It’s "fine"\r\nX: 1', 'its-fine-x-1.md', 'its-fine-x-1.md'],
  ['Café 字', 'café-字.md', 'cafe.md'],
  ['字', '字.md', 'article.md'],
  ['CON', 'con-article.md', 'con-article.md'],
  ['🙂', 'article.md', 'article.md'],
])('the title %j names its file', (title, name, ascii) => {
  expect(fileNameOf(articleOf([], { title }), 'md')).toBe(name);
  expect(contentDisposition(name)).toBe(
    `attachment; filename="${ascii}"; filename*=UTF-8''${encodeURIComponent(name)}`,
  );
});

it('half a surrogate pair in a link does not fail an EPUB', async () => {
  const { medium, get } = await start();
  const id = medium.add([{ text: 'A link', markups: [markup('A', 0, 1, '#\ud83d')] }]);
  expect((await get(`/${id}?format=epub`)).status).toBe(200);
});
