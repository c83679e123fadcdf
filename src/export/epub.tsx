import type { Zippable } from 'fflate';
import { renderToString } from 'hono/jsx/dom/server';
import type { RenderContext } from '../../views/article/context.ts';
import { Chapter, Navigation } from '../../views/saved.tsx';
import type { Article } from '../article/nodes.ts';
import type { Post } from '../article/post.ts';
import { percentEncode } from '../url/parts.ts';
import { readPublicFile } from '../util/package.ts';
import { CHAPTER, CONTAINER, GENERATED_COVER, generatedCover, ncx, packageDocument } from './epub-package.ts';
import type { ImageSources } from './images.ts';
import { savedFileContext } from './links.ts';

const LANGUAGES = new Intl.DisplayNames('en', { type: 'language', fallback: 'none' });

interface BookImages {
  sources: ImageSources;
  /** Their file names. */
  gistPictures: string[];
}

/** Every file of the EPUB except its images, which the caller adds under `book/`. */
export async function toEpub(original: Article, images: BookImages, post: Post, lacks: string[]): Promise<Zippable> {
  const { sources, gistPictures } = images;
  const article = { ...original, language: await bookLanguage(original, post) };
  const saved = savedFileContext(article, sources);
  const context: RenderContext = { ...saved, isEpub: true, href: (link) => strictUrl(saved.href(link)) };
  const needsCover = sources.size === 0;
  const imageNames = [...(needsCover ? [GENERATED_COVER] : sources.values()), ...gistPictures];
  return {
    // E-readers recognise an EPUB by this entry, which must come first and be uncompressed.
    mimetype: [Buffer.from('application/epub+zip'), { level: 0 }],
    'META-INF/container.xml': xml(CONTAINER),
    'book/package.opf': xml(packageDocument(article, imageNames, lacks)),
    'book/toc.ncx': xml(ncx(article)),
    ...(needsCover && { [`book/${GENERATED_COVER}`]: xml(generatedCover(article)) }),
    [`book/${CHAPTER}`]: xml(renderToString(<Chapter node={article} context={context} />)),
    'book/navigation.xhtml': xml(renderToString(<Navigation article={article} chapter={CHAPTER} />)),
    'book/style.css': readPublicFile('styles/epub.css'),
  };
}

/** Send to Kindle rejects a book whose language is undetermined or unknown to it. */
async function bookLanguage({ language }: Article, { paragraphs }: Post): Promise<string> {
  const [code = ''] = language.split('-');
  const isKnown = /^[a-z]{2,3}$/.test(code) && code !== 'und' && LANGUAGES.of(code);
  if (isKnown) return [...Intl.getCanonicalLocales(code), ...language.split('-').slice(1)].join('-');
  return (await import('../article/language-guess.ts')).guessLanguage(paragraphs) ?? 'en';
}

/** XML cannot hold most control characters, even escaped. */
function xml(text: string): Buffer {
  return Buffer.from(text.replace(/[^\t\n\r\x20-\ufffd]/g, ''));
}

/** Percent-encodes the characters that browsers tolerate in a URL and epubcheck does not. */
function strictUrl(url: string): string {
  const [, site = '', rest = ''] = /^([a-z]+:\/\/[^/]*|)(.*)$/s.exec(url) ?? [];
  const hashAt = rest.indexOf('#');
  return (
    site +
    rest.replace(/%(?![0-9a-f]{2})|[^\w\-.~:/?@!$&'()*+,;=%]/giu, (found, at) =>
      at === hashAt ? found : percentEncode(found),
    )
  );
}
