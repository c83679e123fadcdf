// Made-up posts, in the shape that Medium's API gives them.

import { toArticle } from '../../src/article/convert.ts';
import { createParsers } from '../../src/article/parsers.ts';
import { toPost } from '../../src/medium/api/to-post.ts';

export const ID = '0123456789ab';
export const KEY = 'f00d'.repeat(8);

/** Paragraphs may be plain strings. They are named n0, n1 and so on. */
export function wirePost(paragraphs = ['Some words.'], { sections, isPreview, ...fields } = {}) {
  return {
    __typename: 'Post',
    title: 'A title',
    firstPublishedAt: Date.UTC(2025, 5, 9, 23, 30),
    readingTime: 2.2,
    detectedLanguage: 'en',
    creator: { id: 'aaaaaaaaaaaa', name: 'An Author', username: 'author' },
    content: {
      isLockedPreviewOnly: isPreview,
      bodyModel: {
        sections: sections?.map((startIndex) => ({ startIndex })),
        paragraphs: paragraphs.map((each, index) => ({
          name: `n${index}`,
          type: 'P',
          ...(typeof each === 'string' ? { text: each } : each),
        })),
      },
    },
    ...fields,
  };
}

export const articleOf = (paragraphs, fields, gists) =>
  toArticle({ post: toPost(wirePost(paragraphs, fields), ID), gists }, createParsers());

export const typed = (type, text, rest) => ({ type, text, ...rest });
export const markup = (type, start, end, href) => ({ type, start, end, href });
export const code = (text, lang, mode = 'EXPLICIT') => typed('PRE', text, { codeBlockMetadata: { lang, mode } });
export const framed = (href, rest) => typed('IFRAME', '', { iframe: { mediaResource: { href, ...rest } } });
export const picture = (id, rest) =>
  typed('IMG', '', { metadata: { id, originalWidth: 1200, originalHeight: 800, alt: 'A picture' }, ...rest });

export const film = () =>
  framed(null, {
    title: 'A film',
    iframeSrc: 'https://cdn.embedly.com/widgets/media.html?display_name=Vimeo&url=https%3A%2F%2Fvimeo.com%2F1',
    iframeWidth: 400,
    iframeHeight: 300,
  });

export const feed = (...items) =>
  `<?xml version="1.0"?><rss version="2.0"><channel><title>Stories</title>${items
    .map(
      ({
        id,
        html = '<p>Found.</p>',
        field = 'content:encoded',
        title = 'From the feed',
        date = 'Mon, 09 Jun 2025 10:00:00 GMT',
        more = '',
      }) =>
        `<item><title><![CDATA[${title}]]></title><guid isPermaLink="false">https://medium.com/p/${id}</guid>${more}
        <dc:creator>An Author</dc:creator><pubDate>${date}</pubDate><${field}><![CDATA[${html}]]></${field}></item>`,
    )
    .join('')}</channel></rss>`;
