import pLimit from 'p-limit';
import * as v from 'valibot';
import type { Paragraph, Post } from '../article/post.ts';
import { isFresh } from '../cache/entry.ts';
import type { CachedResource, Resource } from '../upstream/cached-resource.ts';
import type { HttpClient } from '../upstream/http.ts';
import { type Client, INTERNAL_CLIENT } from '../upstream/rate-limiter.ts';
import { detectRefusal } from '../upstream/refusal.ts';
import { unexpectedStatus } from '../upstream/response.ts';
import { SERVICES } from '../upstream/service.ts';
import { parseHttpUrl } from '../url/link.ts';
import { mediaUrl, parseMediaId } from '../url/media.ts';
import { isAbsence, isFailure } from '../util/failure.ts';
import { withTimeout } from '../util/timeout.ts';
import { DAY, MINUTE } from '../util/units.ts';
import { type Embed, toEmbed, WireMedia } from './embedly.ts';

const MAX_EMBEDS = 100;
const MAX_RESPONSE_BYTES = 256 * 1024;
/** A post may have dozens, so they leave the allowance's reserve to other readers' posts. */
const BUSY_CLIENT: Client = { ...INTERNAL_CLIENT, asked: Infinity };

const MediaResponse = v.pipe(v.string(), v.parseJson(), v.object({ payload: v.object({ value: WireMedia }) }));

/** What stands behind Medium's id for an embed. A feed gives no more than that for a gist. */
export const mediumEmbeds = (origin: string, http: HttpClient): Resource<string, Embed> => ({
  name: 'embed',
  key: (id) => id,
  service: 'embeds',
  lifetimes: { found: Infinity, absent: DAY, isFailure: MINUTE },
  async fetch(id) {
    const url = `${mediaUrl(id, origin)}?format=json`;
    const response = await http.read({ url, headers: { accept: 'application/json' }, maxBytes: MAX_RESPONSE_BYTES });
    if (isFailure(response)) return response;
    if (response.status === 404 || response.status === 410) return { failure: 'missing' };
    // The JSON follows a few characters that are meant to stop a script.
    const json = v.safeParse(MediaResponse, response.body.toString().replace(/^[^{]*/, ''));
    if (response.status !== 200 || !json.success) return detectRefusal(response, true) ?? unexpectedStatus(response);
    const media = json.output.payload.value;
    return parseHttpUrl(media.href) || parseHttpUrl(media.iframeSrc)
      ? toEmbed({ ...media, id })
      : { failure: 'missing' };
  },
});

export class Embeds {
  constructor(readonly source: CachedResource<string, Embed>) {}

  /** The post with the addresses that came within the wait. `hasGap` says that asking again soon might give more. */
  async resolve(post: Post, waitMs: number): Promise<{ post: Post; isIncomplete: boolean }> {
    const ids = [...new Set(post.paragraphs.flatMap((paragraph) => unresolvedMediaId(paragraph) ?? []))].slice(
      0,
      MAX_EMBEDS,
    );
    if (ids.length === 0) return { post, isIncomplete: false };

    const settled = new Map<string | undefined, Embed>();
    const limit = pLimit(SERVICES.embeds.concurrency);
    const lookUp = async (id: string): Promise<void> => {
      const old = await this.source.kept(id);
      const { value } = old && isFresh(old) ? old : await limit(() => this.source.refresh(id, old, BUSY_CLIENT));
      if (!isFailure(value) || isAbsence(value)) settled.set(id, isFailure(value) ? {} : value);
    };
    await withTimeout(waitMs, Promise.all(ids.map(lookUp)));
    limit.clearQueue();
    const paragraphs = post.paragraphs.map((paragraph) => ({
      ...paragraph,
      ...settled.get(unresolvedMediaId(paragraph)),
    }));
    return { post: { ...post, paragraphs }, isIncomplete: settled.size < ids.length };
  }
}

function unresolvedMediaId({ type, href, embed }: Paragraph): string | undefined {
  return type === 'IFRAME' && !embed?.frameUrl ? parseMediaId(href ?? '') : undefined;
}
