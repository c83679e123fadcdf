// The shape of a post on the wire. This is the only check that it gets.
import * as v from 'valibot';
import { flag, listOf, maybe, record, text } from '../base/lenient.ts';

const YEAR_9999 = Date.UTC(9999, 0);

const offset = v.pipe(v.number(), v.integer());
const size = maybe(v.pipe(v.number(), v.integer(), v.minValue(1), v.maxValue(100_000)));
const time = maybe(v.pipe(v.number(), v.minValue(1), v.maxValue(YEAR_9999)));

export const WireMedia = v.object({
  id: text,
  href: text,
  title: text,
  iframeSrc: text,
  iframeWidth: size,
  iframeHeight: size,
});

export const WireParagraph = v.object({
  name: text,
  type: text,
  text,
  href: text,
  layout: text,
  hasDropCap: flag,
  markups: listOf(v.object({ type: text, start: offset, end: offset, href: text, anchorType: text, userId: text })),
  metadata: record({ id: text, alt: text, originalWidth: size, originalHeight: size }),
  codeBlockMetadata: record({ lang: text, mode: text }),
  mixtapeMetadata: record({ href: text, thumbnailImageId: text }),
  iframe: record({ mediaResource: maybe(WireMedia) }),
});

export const WirePost = v.object({
  __typename: text,
  title: text,
  mediumUrl: text,
  canonicalUrl: text,
  firstPublishedAt: time,
  latestPublishedAt: time,
  createdAt: time,
  tags: listOf(v.object({ displayTitle: text })),
  readingTime: maybe(v.pipe(v.number(), v.gtValue(0), v.maxValue(100_000))),
  detectedLanguage: text,
  creator: record({ id: text, name: text, username: text }),
  collection: record({ name: text, slug: text, domain: text }),
  previewContent: record({ subtitle: text }),
  content: record({
    isLockedPreviewOnly: flag,
    bodyModel: record({
      sections: listOf(v.object({ startIndex: offset })),
      // Odd items keep their places, which sections count.
      paragraphs: maybe(v.array(maybe(WireParagraph))),
    }),
  }),
});

export type WirePost = v.InferOutput<typeof WirePost>;
export type WireParagraph = v.InferOutput<typeof WireParagraph>;
export type WireMedia = v.InferOutput<typeof WireMedia>;
