// The XML files that describe an EPUB to an e-reader.

import { hash } from 'node:crypto';
import { html } from 'hono/html';
import { bookContentsOf, type ContentsEntry } from '../article/contents.ts';
import type { Article } from '../article/nodes.ts';
import { hasMathml } from '../article/tree.ts';

type Markup = ReturnType<typeof html>;

export const CHAPTER = 'article.xhtml';
export const GENERATED_COVER = 'cover.svg';

export const CONTAINER = `<?xml version="1.0" encoding="UTF-8"?>
<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
  <rootfiles><rootfile full-path="book/package.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>`;

/** `images` are file names. The first is the cover. */
export function packageDocument(article: Article, images: string[], lacks: string[]): string {
  const { author, publication, publishedAt, url, language, direction } = article;
  const title = article.title.text;
  const description = article.description.trim();
  const timestamp = (time: number): string => new Date(time).toISOString().replace(/\.\d+Z$/, 'Z');
  return html`<?xml version="1.0" encoding="UTF-8"?>
<package xmlns="http://www.idpf.org/2007/opf" version="3.0" unique-identifier="id" xml:lang="${language}" dir="${direction}">
  <metadata xmlns:dc="http://purl.org/dc/elements/1.1/">
    <dc:identifier id="id">${identifierOf(article)}</dc:identifier>
    <dc:title>${title}</dc:title>
    <dc:language>${language}</dc:language>
    ${author && html`<dc:creator>${author.name}</dc:creator>`}
    ${publication && html`<dc:publisher>${publication.name}</dc:publisher>`}
    ${publishedAt && html`<dc:date>${timestamp(publishedAt)}</dc:date>`}
    ${description && html`<dc:description>${description}</dc:description>`}
    ${url && html`<dc:source>${url}</dc:source>`}
    <meta property="dcterms:modified">${timestamp(Date.now())}</meta>
    <meta name="cover" content="${images[0]}"/>
    <meta name="offprint:lacks" content="${lacks.join(' ')}"/>
    ${accessibilityMetadata(images.some((name) => name !== GENERATED_COVER))}
  </metadata>
  <manifest>
    <item id="article" href="${CHAPTER}" media-type="application/xhtml+xml"${hasMathml(article) && html` properties="mathml"`}/>
    <item id="navigation" href="navigation.xhtml" media-type="application/xhtml+xml" properties="nav"/>
    <item id="ncx" href="toc.ncx" media-type="application/x-dtbncx+xml"/>
    <item id="style" href="style.css" media-type="text/css"/>
    ${images.map(imageItem)}
  </manifest>
  <spine toc="ncx" page-progression-direction="${direction}"><itemref idref="article"/></spine>
</package>`.toString();
}

/** Most images on Medium have no alt text, and a GIF may flash, so a book with images claims little. */
function accessibilityMetadata(hasImages: boolean): Markup[] {
  const properties = [
    ['accessMode', 'textual'],
    ...(hasImages ? [['accessMode', 'visual']] : []),
    ['accessModeSufficient', hasImages ? 'textual,visual' : 'textual'],
    ['accessibilityFeature', 'tableOfContents'],
    ['accessibilityFeature', 'structuralNavigation'],
    ['accessibilityHazard', hasImages ? 'unknown' : 'none'],
    ['accessibilitySummary', 'Converted from a web article. Images have alt text only where the author wrote it.'],
  ];
  return properties.map(([name, value]) => html`<meta property="schema:${name}">${value}</meta>`);
}

function imageItem(name: string, index: number): Markup {
  const type = name === GENERATED_COVER ? 'svg+xml' : name.split('.')[1];
  return html`<item id="${name}" href="${name}" media-type="image/${type}"${index === 0 && html` properties="cover-image"`}/>`;
}

/** EPUB 2's table of contents. Kobo shows no other for a side-loaded book. */
export function ncx(article: Article): string {
  let order = 0;
  const point = ({ id, label, children }: ContentsEntry): Markup =>
    html`<navPoint id="point-${++order}" playOrder="${order}"><navLabel><text>${label}</text></navLabel>
      <content src="${CHAPTER}${id && `#${id}`}"/>${children.map(point)}</navPoint>`;
  return html`<?xml version="1.0" encoding="UTF-8"?>
<ncx xmlns="http://www.daisy.org/z3986/2005/ncx/" version="2005-1">
  <head><meta name="dtb:uid" content="${identifierOf(article)}"/></head>
  <docTitle><text>${article.title.text}</text></docTitle>
  <navMap>${bookContentsOf(article).map(point)}</navMap>
</ncx>`.toString();
}

/** The cover of a post that has no image. SVG does not wrap text, so the lines are broken here. */
export function generatedCover({ title, author, language }: Article): string {
  const line = /^(?:ja|ko|zh)/.test(language) ? /.{1,10}/gu : /\S.{0,19}(?=\s|$)|\S{20}/gu;
  const lines = title.text.match(line)?.slice(0, 8) ?? [];
  return html`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 900" font-family="serif" text-anchor="middle">
  <rect width="600" height="900" fill="#fffff8"/>
  ${lines.map((words, index) => html`<text x="300" y="${220 + 64 * index}" font-size="46">${words}</text>`)}
  <text x="300" y="800" font-size="28" font-style="italic">${author?.name}</text>
</svg>`.toString();
}

function identifierOf({ url, title }: Article): string {
  return url ?? hash('sha1', title.text);
}
