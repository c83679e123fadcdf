import * as v from 'valibot';
import type { Paragraph, Post } from '../article/post.ts';
import { BatchReader } from '../upstream/batch-reader.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import type { HttpClient } from '../upstream/http.ts';
import { BULK_REQUESTER } from '../upstream/rate-limiter.ts';
import { failureOf } from '../upstream/refusal.ts';
import type { Resource } from '../upstream/resource.ts';
import { SERVICE_POLICIES } from '../upstream/service.ts';
import { parseHttpUrl } from '../url/link.ts';
import { mediaUrl, parseMediaId } from '../url/media.ts';
import { isAbsence, isFailure } from '../util/failure.ts';
import { type EmbedFields, toEmbed, WireMedia } from './embedly.ts';

const MAX_EMBEDS = 100;
const MAX_RESPONSE_BYTES = 256 * 1024;

const MediaResponse = v.pipe(v.string(), v.parseJson(), v.object({ payload: v.object({ value: WireMedia }) }));

/** What an embed is, by Medium's id for it. For a gist, a feed gives only that id. */
export function embedResource(origin: string, http: HttpClient): Resource<string, EmbedFields> {
  return {
    namespace: 'embed',
    key: (id) => id,
    service: 'embeds',
    async fetch(id) {
      const url = `${mediaUrl(id, origin)}?format=json`;
      const response = await http.read({ url, headers: { accept: 'application/json' }, maxBytes: MAX_RESPONSE_BYTES });
      if (isFailure(response)) return response;
      // The JSON follows a prefix that stops it from being run as a script.
      const json = v.safeParse(MediaResponse, response.body.toString().replace(/^[^{]*/, ''));
      if (response.status !== 200 || !json.success) return failureOf(response, 'missing', true);
      const media = json.output.payload.value;
      const hasUrl = parseHttpUrl(media.href) || parseHttpUrl(media.iframeSrc);
      return hasUrl ? toEmbed({ ...media, id }) : { failure: 'unrecognized' };
    },
  };
}

/** Finds out what a post's embeds are, where Medium has given only their ids. */
export class EmbedResolver {
  constructor(readonly cached: CachedResource<string, EmbedFields>) {}

  /** Fills in the URLs that arrive within `waitMs`. `isIncomplete` means that a later call might get more. */
  async resolve(post: Post, waitMs: number): Promise<{ post: Post; isIncomplete: boolean }> {
    const ids = [...new Set(post.paragraphs.flatMap((paragraph) => unresolvedMediaId(paragraph) ?? []))];
    if (ids.length === 0) return { post, isIncomplete: false };

    const batch = new BatchReader(SERVICE_POLICIES.embeds.concurrency, waitMs, BULK_REQUESTER);
    const embeds = await Promise.all(ids.slice(0, MAX_EMBEDS).map((id) => batch.read(this.cached, id)));
    const byId = new Map(embeds.map((embed, index) => [ids[index], embed]));
    const paragraphs = post.paragraphs.map((paragraph) => {
      const embed = byId.get(unresolvedMediaId(paragraph));
      return embed && !isFailure(embed) ? { ...paragraph, ...embed } : paragraph;
    });
    const isIncomplete = embeds.some((embed) => isFailure(embed) && !isAbsence(embed));
    return { post: { ...post, paragraphs }, isIncomplete };
  }
}

function unresolvedMediaId({ type, href, embed }: Paragraph): string | undefined {
  return type === 'IFRAME' && !embed?.frameUrl ? parseMediaId(href ?? '') : undefined;
}
