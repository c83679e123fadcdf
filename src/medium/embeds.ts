import pLimit from 'p-limit';
import * as v from 'valibot';
import { webAddress } from '../address/link.ts';
import { mediaIdIn, mediaOnMedium } from '../address/media.ts';
import type { Paragraph, Post } from '../article/post.ts';
import { failed, isAbsence } from '../base/failure.ts';
import { within } from '../base/patience.ts';
import { DAY, MINUTE } from '../base/units.ts';
import { isFresh } from '../store/entry.ts';
import { type Client, OURSELVES } from '../upstream/allowance.ts';
import { unexpected } from '../upstream/answer.ts';
import type { Http } from '../upstream/http.ts';
import { SERVICES } from '../upstream/service.ts';
import type { Kind, Source } from '../upstream/source.ts';
import { embedOf } from './embedly.ts';
import { refusalIn } from './refusal.ts';
import { WireMedia } from './schema.ts';

type Embed = Pick<Paragraph, 'href' | 'embed'>;

const MAX_EMBEDS = 100;
const MAX_ANSWER_BYTES = 256 * 1024;
/** A post may have dozens, so they leave the allowance's reserve to other readers' posts. */
const BUSY_CLIENT: Client = { ...OURSELVES, asked: Infinity };

const Answer = v.pipe(v.string(), v.parseJson(), v.object({ payload: v.object({ value: WireMedia }) }));

/** What stands behind Medium's id for an embed. A feed gives no more than that for a gist. */
export const mediumEmbeds = (origin: string, http: Http): Kind<string, Embed> => ({
  name: 'embed',
  key: (id) => id,
  service: 'embeds',
  lifetimes: { found: Infinity, absent: DAY, failed: MINUTE },
  async fetch(id) {
    const url = `${mediaOnMedium(id, origin)}?format=json`;
    const answer = await http.read({ url, headers: { accept: 'application/json' }, maxBytes: MAX_ANSWER_BYTES });
    if (failed(answer)) return answer;
    if (answer.status === 404 || answer.status === 410) return { failure: 'missing' };
    // The JSON follows a few characters that are meant to stop a script.
    const json = v.safeParse(Answer, answer.body.toString().replace(/^[^{]*/, ''));
    if (answer.status !== 200 || !json.success) return refusalIn(answer, true) ?? unexpected(answer);
    const media = json.output.payload.value;
    return webAddress(media.href) || webAddress(media.iframeSrc) ? embedOf({ ...media, id }) : { failure: 'missing' };
  },
});

export class Embeds {
  constructor(readonly source: Source<string, Embed>) {}

  /** The post with the addresses that came within the wait. `hasGap` says that asking again soon might give more. */
  async named(post: Post, waitMs: number): Promise<{ post: Post; hasGap: boolean }> {
    const ids = [...new Set(post.paragraphs.flatMap((paragraph) => bareIdOf(paragraph) ?? []))].slice(0, MAX_EMBEDS);
    if (ids.length === 0) return { post, hasGap: false };

    const settled = new Map<string | undefined, Embed>();
    const limit = pLimit(SERVICES.embeds.atOnce);
    const lookUp = async (id: string): Promise<void> => {
      const old = await this.source.kept(id);
      const { value } = old && isFresh(old) ? old : await limit(() => this.source.refresh(id, old, BUSY_CLIENT));
      if (!failed(value) || isAbsence(value)) settled.set(id, failed(value) ? {} : value);
    };
    await within(waitMs, Promise.all(ids.map(lookUp)));
    limit.clearQueue();
    const paragraphs = post.paragraphs.map((paragraph) => ({ ...paragraph, ...settled.get(bareIdOf(paragraph)) }));
    return { post: { ...post, paragraphs }, hasGap: settled.size < ids.length };
  }
}

function bareIdOf({ type, href, embed }: Paragraph): string | undefined {
  return type === 'IFRAME' && !embed?.frameUrl ? mediaIdIn(href ?? '') : undefined;
}
