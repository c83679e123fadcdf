import fc from 'fast-check';
import { strFromU8, unzipSync } from 'fflate';
import { jsx } from 'hono/jsx';
import { renderToString } from 'hono/jsx/dom/server';
import { expect, it } from 'vitest';
import { toArticle } from '../../src/article/convert.ts';
import { createParsers } from '../../src/article/parsers.ts';
import { toEpub } from '../../src/export/epub.tsx';
import { toMarkdown } from '../../src/export/markdown.ts';
import { toPost } from '../../src/medium/api/to-post.ts';
import { ArticlePage } from '../../views/article/page.tsx';
import { elementsOf } from '../support/html.ts';
import { start } from '../support/instance.ts';
import { code, framed, ID, picture, typed } from '../support/posts.ts';

const ATTACKS = [
  '"><script>alert(1)</script>',
  "' onfocus='alert(1)",
  '</title></pre><object>',
  'javascript:alert(1)',
  '//evil.example/a.png',
  'https://cdn.embedly.com/"onload="x',
  'blob:https://cdn.embedly.com/x',
  '\ud800',
  '\0',
  '__proto__',
  '1*a.png',
  '#"x',
  '$&',
];

function expectInert(html) {
  for (const { tag, text, inside, ...attributes } of elementsOf(html)) {
    expect(tag).not.toMatch(/^(script|object|style)$/);
    expect(Object.keys(attributes).filter((name) => /^on|^style$/.test(name))).toEqual([]);
    expect(attributes.href ?? '#').toMatch(/^(https?:|mailto:|#|\/(?![/\\]))/);
    expect(attributes.src ?? '/_/image/').toMatch(
      tag === 'iframe' ? /^https:\/\/cdn\.embedly\.com\// : /^\/_\/image\//,
    );
  }
}

const anything = fc.oneof(
  { arbitrary: fc.constantFrom(...ATTACKS), weight: 4 },
  fc.integer({ min: -5, max: 30 }),
  fc.jsonValue({ maxDepth: 1 }),
);
const mostly = (arbitrary) => fc.oneof({ arbitrary, weight: 8 }, anything);
const shaped = (names, rest) =>
  mostly(
    fc.record(
      { ...Object.fromEntries(names.split(' ').map((name) => [name, anything])), ...rest },
      { requiredKeys: [] },
    ),
  );
const oneOf = (names) => mostly(fc.constantFrom(...names.split(' ')));

const paragraph = shaped('name text href hasDropCap', {
  type: oneOf('P H3 H4 IMG PRE ULI BQ IFRAME MIXTAPE_EMBED'),
  layout: oneOf('OUTSET_ROW OUTSET_ROW_CONTINUE'),
  markups: mostly(
    fc.array(
      shaped('href userId', {
        type: oneOf('A STRONG EM CODE'),
        anchorType: oneOf('USER'),
        start: fc.nat(3),
        end: fc.nat(30),
      }),
    ),
  ),
  metadata: shaped('id alt originalWidth originalHeight'),
  codeBlockMetadata: shaped('lang', { mode: oneOf('EXPLICIT') }),
  mixtapeMetadata: shaped('href'),
  iframe: fc.record({ mediaResource: shaped('id href title iframeSrc iframeWidth iframeHeight') }),
});
const post = shaped('title mediumUrl canonicalUrl firstPublishedAt readingTime detectedLanguage', {
  creator: shaped('id name username'),
  collection: shaped('name slug domain'),
  previewContent: shaped('subtitle'),
  content: fc.record({ bodyModel: shaped('sections', { paragraphs: mostly(fc.array(paragraph)) }) }),
});

it('no JSON in place of a post throws, or puts markup into a page', async () => {
  const site = { base: '', stylesheet: '/a.css', icon: '/a.svg' };
  await fc.assert(
    fc.asyncProperty(post, fc.boolean(), async (json, showsFrames) => {
      const checked = toPost(json, ID);
      fc.pre(!checked.failure);
      const article = toArticle({ post: checked }, createParsers());
      const html = renderToString(jsx(ArticlePage, { article, site, showsFrames, path: '/p' }));
      expectInert(html);
      expect(html).not.toMatch(/NaN|undefined|\[object /);
      expect(toMarkdown(article, new Map(), [], false)).toMatch(/^---\ntitle: ".*"\n/);
      expect(await toEpub(article, { sources: new Map(), gistPictures: [] }, checked, [])).toHaveProperty([
        'book/article.xhtml',
      ]);
    }),
  );
});

it('no URL makes the server fail, or puts markup into a page', async () => {
  const { get } = await start();
  const pieces = fc.array(fc.constantFrom(...ATTACKS, '/', '?', '%', '?url=', 'https://medium.com/', '&format='), {
    maxLength: 6,
  });
  await fc.assert(
    fc.asyncProperty(pieces, async (parts) => {
      const response = await get(
        `/x${parts.join('')}`
          .replace('/x?', '/?')
          .toWellFormed()
          .replace(/[^!-~]/gu, encodeURIComponent),
      );
      expect(response.status).toBeLessThan(500);
      if (response.status !== 200) expectInert(response.text);
    }),
    { numRuns: 200 },
  );
});

const MARKUP = '"><object>&amp;</title></pre>';
const HEADINGS = Array.from({ length: 6 }, () => typed('H3', MARKUP));

it.each([
  ['the title', [], { title: MARKUP }],
  ['the description', [], { previewContent: { subtitle: MARKUP } }],
  ['the author', [], { creator: { name: MARKUP } }],
  ['the publication', [], { collection: { name: MARKUP } }],
  ['a tag', [], { tags: [{ displayTitle: MARKUP }] }],
  ['a paragraph', [MARKUP]],
  ['the table of contents', HEADINGS],
  ['code', [code(MARKUP, 'python')]],
  ['a caption', [picture('a', { text: MARKUP })]],
  ['alt text', [picture('a', { metadata: { id: 'a', alt: MARKUP } })]],
  ["an embed's title", [framed('https://example.org/', { title: MARKUP })]],
  ['a card', [typed('MIXTAPE_EMBED', MARKUP)]],
])('markup in %s stays text, in the page and in the EPUB', async (_, paragraphs, fields) => {
  const { medium, get } = await start();
  const id = medium.add(['Body.', ...paragraphs], fields);
  const { text } = await get(`/${id}`);
  expect(text).toContain('&lt;object&gt;&amp;amp;');
  expect(text).not.toContain('<object');
  const files = unzipSync((await get(`/${id}?format=epub`)).body);
  expect(Object.keys(files).filter((name) => strFromU8(files[name]).includes('<object'))).toEqual([]);
});
