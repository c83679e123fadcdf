import type { Output } from '../../views/article/output.ts';
import { render } from '../../views/render.ts';
import { Chapter, Navigation } from '../../views/saved.tsx';
import type { Article } from '../article/nodes.ts';
import type { Post } from '../article/post.ts';
import { readPublicFile } from '../base/package.ts';
import type { ZipEntry } from '../base/zip.ts';
import { CHAPTER, CONTAINER, DRAWN_COVER, drawnCover, ncx, packageDocument } from './epub-package.ts';
import { linksInFile } from './links.ts';
import type { Sources } from './pictures.ts';

const LANGUAGES = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });

/** All of the book but its pictures, which go in `book/` too. */
export async function epubEntries(original: Article, sources: Sources, post: Post): Promise<ZipEntry[]> {
  const article = { ...original, language: await bookLanguage(original, post) };
  const link = linksInFile(article);
  const output: Output = {
    href: ({ url }) => strictUrl(link(url)),
    image: ({ id }) => (sources.has(id) ? { src: sources.get(id) ?? '' } : undefined),
  };
  return [
    // Readers know an EPUB by this entry, which must come first and be stored as it is.
    { path: 'mimetype', bytes: Buffer.from('application/epub+zip'), isStored: true },
    xml('META-INF/container.xml', CONTAINER),
    xml('book/package.opf', packageDocument(article, sources.size > 0 ? [...sources.values()] : [DRAWN_COVER])),
    xml('book/toc.ncx', ncx(article)),
    ...(sources.size > 0 ? [] : [xml(`book/${DRAWN_COVER}`, drawnCover(article))]),
    xml(`book/${CHAPTER}`, render(<Chapter node={article} output={output} />)),
    xml('book/navigation.xhtml', render(<Navigation article={article} chapter={CHAPTER} />)),
    { path: 'book/style.css', bytes: readPublicFile('styles/epub.css') },
  ];
}

/** Send to Kindle refuses a book whose language is undetermined, or is none that it has heard of. */
async function bookLanguage({ language }: Article, { paragraphs }: Post): Promise<string> {
  const [code = ''] = language.split('-');
  const isKnown = /^[a-z]{2,3}$/.test(code) && code !== 'und' && LANGUAGES.of(code);
  if (isKnown) return [...Intl.getCanonicalLocales(code), ...language.split('-').slice(1)].join('-');
  return (await import('../article/language-guess.ts')).languageOfText(paragraphs) ?? 'en';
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
