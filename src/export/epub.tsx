import { hash } from 'node:crypto';
import { html } from 'hono/html';
import type { Output } from '../../views/article/output.ts';
import { render } from '../../views/render.ts';
import { Chapter, Navigation } from '../../views/saved.tsx';
import type { Article } from '../article/nodes.ts';
import { readPublicFile } from '../base/package.ts';
import type { ZipEntry } from '../base/zip.ts';
import { absoluteUrl, idsIn } from './links.ts';
import type { Sources } from './pictures.ts';

const CHAPTER = 'article.xhtml';

const CONTAINER = `<?xml version="1.0" encoding="UTF-8"?>
<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
  <rootfiles><rootfile full-path="book/package.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>`;

/** All of the book but its pictures, which go in `book/` too. */
export function epubEntries(article: Article, sources: Sources): ZipEntry[] {
  const ids = idsIn(article);
  const output: Output = {
    // A link to a fragment that the book lacks is an error in EPUB.
    href: ({ url }) => (url.startsWith('#') && ids.has(url.slice(1)) ? url : strictUrl(absoluteUrl(url, article))),
    image: ({ id }) => (sources.has(id) ? { src: sources.get(id) ?? '' } : undefined),
  };
  return [
    // Readers know an EPUB by this entry, which must come first and be stored as it is.
    { path: 'mimetype', bytes: Buffer.from('application/epub+zip'), isStored: true },
    xml('META-INF/container.xml', CONTAINER),
    xml('book/package.opf', packageDocument(article, sources)),
    xml(`book/${CHAPTER}`, render(<Chapter node={article} output={output} />)),
    xml('book/navigation.xhtml', render(<Navigation article={article} chapter={CHAPTER} />)),
    { path: 'book/style.css', bytes: readPublicFile('styles/epub.css') },
  ];
}

function packageDocument(article: Article, sources: Sources): string {
  const { author, publication, publishedAt, url, language, direction } = article;
  const [title, description] = [article.title.text, article.description.trim()];
  const timestamp = (time: number): string => new Date(time).toISOString().replace(/\.\d+Z$/, 'Z');
  return html`<?xml version="1.0" encoding="UTF-8"?>
<package xmlns="http://www.idpf.org/2007/opf" version="3.0" unique-identifier="id" xml:lang="${language}" dir="${direction}">
  <metadata xmlns:dc="http://purl.org/dc/elements/1.1/">
    <dc:identifier id="id">${url ?? hash('sha1', title)}</dc:identifier>
    <dc:title>${title}</dc:title>
    <dc:language>${language}</dc:language>
    ${author && html`<dc:creator>${author.name}</dc:creator>`}
    ${publication && html`<dc:publisher>${publication.name}</dc:publisher>`}
    ${publishedAt && html`<dc:date>${timestamp(publishedAt)}</dc:date>`}
    ${description && html`<dc:description>${description}</dc:description>`}
    ${url && html`<dc:source>${url}</dc:source>`}
    <meta property="dcterms:modified">${timestamp(Date.now())}</meta>
  </metadata>
  <manifest>
    <item id="article" href="${CHAPTER}" media-type="application/xhtml+xml"/>
    <item id="navigation" href="navigation.xhtml" media-type="application/xhtml+xml" properties="nav"/>
    <item id="style" href="style.css" media-type="text/css"/>
    ${[...sources.values()].map((name) => html`<item id="${name}" href="${name}" media-type="image/${name.split('.')[1]}"/>`)}
  </manifest>
  <spine page-progression-direction="${direction}"><itemref idref="article"/></spine>
</package>`.toString();
}

/** XML cannot hold most control characters, even escaped. */
function xml(path: string, text: string): ZipEntry {
  return { path, bytes: Buffer.from(text.replace(/[^\t\n\r\x20-\ufffd]/g, '')) };
}

/** Browsers put up with characters in an address that EPUB's checkers do not. */
function strictUrl(url: string): string {
  const [, site = '', rest = ''] = /^([a-z]+:\/\/[^/]*|)(.*)$/s.exec(url) ?? [];
  const hashAt = rest.indexOf('#');
  return (
    site +
    rest.replace(/%(?![0-9a-f]{2})|[^\w\-.~:/?@!$&'()*+,;=%]/giu, (found, at) =>
      at === hashAt ? found : encodeURIComponent(found),
    )
  );
}
