import * as v from 'valibot';
import type { Credit, Paragraph, Post } from '../../article/post.ts';
import { MEDIUM } from '../../url/domains.ts';
import { isImageId } from '../../url/image.ts';
import { parseHttpUrl } from '../../url/link.ts';
import { percentEncode } from '../../url/parts.ts';
import type { Absence, Failure } from '../../util/failure.ts';
import { toEmbed } from '../embedly.ts';
import { WireParagraph, WirePost } from './schema.ts';

const ABSENCES = new Map<string, Absence>([
  ['NotFound', 'missing'],
  ['Unauthorized', 'missing'],
  ['Blocked', 'missing'],
  ['RemovedByUser', 'deleted'],
  ['AccountDeleted', 'deleted'],
  ['AccountSuspended', 'deleted'],
  ['PostSuspended', 'deleted'],
  ['UnavailableForLegalReasons', 'withheld'],
  ['WithheldInCountry', 'withheld'],
]);

export const UNKNOWN_RESULT: Failure = { failure: 'unrecognized', detail: 'unknown result type' };

const BLANK = v.parse(WireParagraph, {});

/** Accepts any JSON value in the place of a post. */
export function toPost(json: unknown, id: string): Post | Failure {
  if (json === null) return { failure: 'missing' };
  const parsed = v.safeParse(WirePost, json);
  if (!parsed.success || Array.isArray(json)) return { failure: 'broken', detail: 'not a post' };
  const wire = parsed.output;
  if (wire.__typename && wire.__typename !== 'Post') {
    const absence = ABSENCES.get(wire.__typename);
    return absence ? { failure: absence } : UNKNOWN_RESULT;
  }

  const sectionStarts = new Set(wire.content?.bodyModel?.sections.map(({ startIndex }) => startIndex));
  return {
    title: wire.title,
    description: wire.previewContent?.subtitle ?? '',
    url: parseHttpUrl(wire.mediumUrl)?.href ?? `${MEDIUM}/p/${id}`,
    canonicalUrl: parseHttpUrl(wire.canonicalUrl)?.href,
    language: /^[a-z]{2,3}(?:-[A-Za-z]{4})?(?:-[A-Za-z]{2})?$/.exec(wire.detectedLanguage.replace('_', '-'))?.[0],
    publishedAt: wire.firstPublishedAt ?? wire.createdAt ?? undefined,
    revisedAt: wire.latestPublishedAt ?? undefined,
    tags: wire.tags.map(({ displayTitle }) => displayTitle),
    readingMinutes: wire.readingTime ? Math.ceil(wire.readingTime) : undefined,
    author: authorOf(wire),
    publication: credit(
      wire.collection?.name,
      wire.collection?.slug && `${MEDIUM}/${percentEncode(wire.collection.slug)}`,
    ),
    domain: wire.collection?.domain.toLowerCase() || undefined,
    isMemberOnly: wire.isLocked ?? undefined,
    source: 'api',
    extent: wire.content?.isLockedPreviewOnly ? 'opening' : 'whole',
    paragraphs: (wire.content?.bodyModel?.paragraphs ?? []).map((paragraph, index) =>
      toParagraph(paragraph ?? BLANK, index > 0 && sectionStarts.has(index)),
    ),
  };
}

function toParagraph(wire: WireParagraph, startsSection: boolean): Paragraph {
  const { metadata: image, codeBlockMetadata: code } = wire;
  const thumbnail = wire.mixtapeMetadata?.thumbnailImageId;
  const media = wire.iframe?.mediaResource && toEmbed(wire.iframe.mediaResource);
  return {
    type: wire.type,
    // Half a surrogate pair becomes U+FFFD, which is as long, so offsets still hold.
    text: wire.text.toWellFormed(),
    markups: wire.markups.map(({ type, start, end, href, anchorType, userId }) => ({
      type,
      start,
      end,
      href: (anchorType === 'USER' && userId ? userUrl(userId) : href) || undefined,
    })),
    name: wire.name || undefined,
    startsSection: startsSection || undefined,
    hasDropCap: wire.hasDropCap || undefined,
    layout: wire.layout || undefined,
    href: (media ? media.href : wire.mixtapeMetadata?.href || wire.href) || undefined,
    image:
      image && isImageId(image.id)
        ? {
            id: image.id,
            alt: image.alt,
            width: image.originalWidth ?? undefined,
            height: image.originalHeight ?? undefined,
          }
        : undefined,
    embed: media?.embed,
    thumbnail: thumbnail && isImageId(thumbnail) ? thumbnail : undefined,
    code: code ? { language: languageIn(code, 'EXPLICIT'), guess: languageIn(code, 'AUTO') } : undefined,
  };
}

function languageIn({ lang, mode }: { lang: string; mode: string }, wanted: string): string | undefined {
  return mode === wanted ? /^[\w+#.-]{1,32}$/.exec(lang)?.[0] : undefined;
}

function authorOf({ creator }: WirePost): Credit | undefined {
  const url = creator?.username ? `${MEDIUM}/@${percentEncode(creator.username)}` : creator?.id && userUrl(creator.id);
  return credit(creator?.name || creator?.username, url);
}

function credit(name: string | undefined, url: string | undefined): Credit | undefined {
  return name?.trim() ? { name: name.trim(), url: url || undefined } : undefined;
}

function userUrl(id: string): string {
  return `${MEDIUM}/u/${percentEncode(id)}`;
}
