// A post as Medium's API sends it. This is the only place where it is validated.
import * as v from 'valibot';
import { flag, listOf, maybe, pixelSize, record, text } from '../../util/lenient.ts';
import { WireMedia } from '../embedly.ts';

const YEAR_9999 = Date.UTC(9999, 0);

const offset = v.pipe(v.number(), v.integer());

const time = maybe(v.pipe(v.number(), v.minValue(1), v.maxValue(YEAR_9999)));

export const WireParagraph = v.object({
  name: text,
  type: text,
  text,
  href: text,
  layout: text,
  hasDropCap: flag,
  markups: listOf(v.object({ type: text, start: offset, end: offset, href: text, anchorType: text, userId: text })),
  metadata: record({ id: text, alt: text, originalWidth: pixelSize, originalHeight: pixelSize }),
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
  isLocked: maybe(v.boolean()),
  creator: record({ id: text, name: text, username: text }),
  collection: record({ name: text, slug: text, domain: text }),
  previewContent: record({ subtitle: text }),
  content: record({
    isLockedPreviewOnly: flag,
    bodyModel: record({
      sections: listOf(v.object({ startIndex: offset })),
      // Invalid paragraphs stay in the array as undefined, because sections refer to paragraphs by index.
      paragraphs: maybe(v.array(maybe(WireParagraph))),
    }),
  }),
});

export type WirePost = v.InferOutput<typeof WirePost>;
export type WireParagraph = v.InferOutput<typeof WireParagraph>;
