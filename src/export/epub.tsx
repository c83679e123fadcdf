import { hash } from 'node:crypto';
import { strToU8, type Zippable, zipSync } from 'fflate';
import { html } from 'hono/html';
import type { Output } from '../../views/article/output.ts';
import { render } from '../../views/render.ts';
import { Chapter, Navigation } from '../../views/saved.tsx';
import { type Article, oneLine } from '../article/nodes.ts';
import { readPublicFile } from '../base/package.ts';
import { absoluteUrl, idsIn } from './links.ts';
import type { Pictures } from './pictures.ts';

const CHAPTER = 'article.xhtml';
const STORED = { level: 0 } as const;

const CONTAINER = `<?xml version="1.0" encoding="UTF-8"?>
<container version="1.0" xmlns="urn:oasis:names:tc:opendocument:xmlns:container">
  <rootfiles><rootfile full-path="book/package.opf" media-type="application/oebps-package+xml"/></rootfiles>
</container>`;

export function toEpub(article: Article, pictures: Pictures): Uint8Array<ArrayBuffer> {
  const ids = idsIn(article);
  const output: Output = {
    // A link to a fragment that the book lacks is an error in EPUB.
    href: ({ url }) => (url.startsWith('#') && ids.has(url.slice(1)) ? url : strictUrl(absoluteUrl(url, article))),
    image({ id }) {
      const picture = pictures.get(id);
      return picture && { src: picture.name };
    },
  };
  const files: Zippable = {
    // Readers know an EPUB by this entry, which must come first and be stored as it is.
    mimetype: [strToU8('application/epub+zip'), STORED],
    'META-INF/container.xml': xml(CONTAINER),
    'book/package.opf': xml(packageDocument(article, pictures)),
    [`book/${CHAPTER}`]: xml(render(<Chapter node={article} output={output} />)),
    'book/navigation.xhtml': xml(render(<Navigation article={article} chapter={CHAPTER} />)),
    'book/style.css': readPublicFile('styles/epub.css'),
  };
  for (const { name, bytes } of pictures.values()) files[`book/${name}`] = [bytes, STORED];
  return zipSync(files);
}

function packageDocument(article: Article, pictures: Pictures): string {
  const { author, publication, publishedAt, url, language, direction } = article;
  const [title, description] = [oneLine(article.title.children), article.description.trim()];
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
    ${[...pictures.values()].map(({ name, type }) => html`<item id="${name}" href="${name}" media-type="${type}"/>`)}
  </manifest>
  <spine page-progression-direction="${direction}"><itemref idref="article"/></spine>
</package>`.toString();
}

/** XML cannot hold most control characters, even escaped. */
function xml(text: string): Uint8Array {
  return strToU8(text.replace(/[^\t\n\r\x20-\ufffd]/g, ''));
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
