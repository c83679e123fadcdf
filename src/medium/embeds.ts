import * as v from 'valibot';
import type { Paragraph, Post } from '../article/post.ts';
import type { Dependencies } from '../cache/dependencies.ts';
import { BatchReader } from '../upstream/batch-reader.ts';
import type { CachedResource } from '../upstream/cached-resource.ts';
import type { HttpClient } from '../upstream/http.ts';
import { type Client, INTERNAL_CLIENT } from '../upstream/rate-limiter.ts';
import { detectRefusal } from '../upstream/refusal.ts';
import { IMMUTABLE_TTL_MS, type Resource } from '../upstream/resource.ts';
import { unexpectedStatus } from '../upstream/response.ts';
import { SERVICES } from '../upstream/service.ts';
import { parseHttpUrl } from '../url/link.ts';
import { mediaUrl, parseMediaId } from '../url/media.ts';
import { isAbsence, isFailure } from '../util/failure.ts';
import { DAY } from '../util/units.ts';
import { type Embed, toEmbed, WireMedia } from './embedly.ts';

const MAX_EMBEDS = 100;
const MAX_RESPONSE_BYTES = 256 * 1024;
/** A post may have dozens of embeds, so they count as a heavy client's and leave the rate limit's reserve alone. */
const HEAVY_CLIENT: Client = { ...INTERNAL_CLIENT, requestCount: Infinity };

const MediaResponse = v.pipe(v.string(), v.parseJson(), v.object({ payload: v.object({ value: WireMedia }) }));

/** What an embed is, by Medium's id for it. For a gist, a feed gives only that id. */
export function embedResource(origin: string, http: HttpClient): Resource<string, Embed> {
  return {
    namespace: 'embed',
    key: (id) => id,
    service: 'embeds',
    ttlMs: IMMUTABLE_TTL_MS,
    notFoundTtlMs: DAY,
    alwaysBacksOff: () => true,
    async fetch(id) {
      const url = `${mediaUrl(id, origin)}?format=json`;
      const response = await http.read({ url, headers: { accept: 'application/json' }, maxBytes: MAX_RESPONSE_BYTES });
      if (isFailure(response)) return response;
      if (response.status === 404 || response.status === 410) return { failure: 'missing' };
      // The JSON follows a prefix that stops it from being run as a script.
      const json = v.safeParse(MediaResponse, response.body.toString().replace(/^[^{]*/, ''));
      if (response.status !== 200 || !json.success) return detectRefusal(response, true) ?? unexpectedStatus(response);
      const media = json.output.payload.value;
      const hasUrl = parseHttpUrl(media.href) || parseHttpUrl(media.iframeSrc);
      return hasUrl ? toEmbed({ ...media, id }) : { failure: 'missing', isAmbiguous: true };
    },
  };
}

export class Embeds {
  constructor(readonly cached: CachedResource<string, Embed>) {}

  /** Fills in the URLs that arrive within `waitMs`. `isIncomplete` means that a later call might get more. */
  async resolve(
    post: Post,
    waitMs: number,
    dependencies?: Dependencies,
  ): Promise<{ post: Post; isIncomplete: boolean }> {
    const ids = [...new Set(post.paragraphs.flatMap((paragraph) => unresolvedMediaId(paragraph) ?? []))].slice(
      0,
      MAX_EMBEDS,
    );
    if (ids.length === 0) return { post, isIncomplete: false };

    const resolved = new Map<string | undefined, Embed>();
    const batch = new BatchReader(SERVICES.embeds.concurrency, HEAVY_CLIENT, dependencies);
    const reads = ids.map((id) =>
      batch.read(this.cached, id, (value) => {
        if (!isFailure(value)) resolved.set(id, value);
        else if (isAbsence(value)) resolved.set(id, {});
      }),
    );
    await batch.finish(reads, waitMs);
    const paragraphs = post.paragraphs.map((paragraph) => ({
      ...paragraph,
      ...resolved.get(unresolvedMediaId(paragraph)),
    }));
    return { post: { ...post, paragraphs }, isIncomplete: resolved.size < ids.length };
  }
}

function unresolvedMediaId({ type, href, embed }: Paragraph): string | undefined {
  return type === 'IFRAME' && !embed?.frameUrl ? parseMediaId(href ?? '') : undefined;
}
