import { Hono } from 'hono';
import { resolveShortLink } from '../../medium/short-links.ts';
import { exampleInput } from '../../posts/example.ts';
import type { Runtime } from '../../runtime.ts';
import type { Requester } from '../../upstream/rate-limiter.ts';
import { type PostRef, postPath } from '../../url/post.ts';
import { parseTarget, type ShortLinkRef } from '../../url/target.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { MINUTE, SECOND } from '../../util/units.ts';
import type { Context, Env } from '../context.ts';
import { clientIdOf, postRequester } from '../limits/client.ts';
import type { Transfers } from '../limits/transfers.ts';
import { POLICY_WITH_FRAMES } from '../middleware/security-headers.ts';
import { type Page, PageCache } from '../pages/page-cache.ts';
import { ownParams, wantsFrames } from '../query-params.ts';
import { errorPage } from '../responses/error.tsx';
import { HTML, NO_TRANSFORM, NOINDEX } from '../responses/headers.ts';
import type { Site } from '../site.ts';
import { exportSender } from './exports.ts';
import type { SendImage } from './images.ts';

/** Short, so that caches which we cannot purge do not hold up an edit or a deletion. */
const MAX_BROWSER_CACHE_MS = 10 * MINUTE;

export function articleRoutes(site: Site, runtime: Runtime, transfers: Transfers, sendImage: SendImage): Hono<Env> {
  const { config, articles, shortLinks, limiters } = runtime;
  const pages = new PageCache(runtime, site.info);
  const sendExport = exportSender(site, runtime, transfers);
  const requesterOf = (c: Context): Requester => postRequester(clientIdOf(c, config), limiters.client);

  function sendPage(c: Context, page: Page | Failure, isPrivate = false): Response {
    if (isFailure(page)) return errorPage(c, site, page);
    const maxAge = Math.max(0, Math.round(Math.min(page.validUntil - Date.now(), MAX_BROWSER_CACHE_MS) / SECOND));
    return page.body.send(c, {
      ...HTML,
      ...NOINDEX,
      ...(wantsFrames(c) && { 'content-security-policy': POLICY_WITH_FRAMES }),
      'cache-control': `${isPrivate ? 'private' : 'public'}, max-age=${maxAge}, ${NO_TRANSFORM}`,
    });
  }

  async function showPost(c: Context, ref: PostRef): Promise<Response> {
    if (c.req.query('format')) return sendExport(c, (requester) => articles.load(ref, requester));
    const requester = requesterOf(c);
    const render = (): Promise<Page | Failure> => pages.post(ref, wantsFrames(c), requester);
    const page = await transfers.makeUnderTurnIfLarge(c, render, ({ body }) => body.plainLength);
    return sendPage(c, page, ref.friendKey !== undefined);
  }

  async function followShortLink(c: Context, link: ShortLinkRef): Promise<Response> {
    const ref = await resolveShortLink(shortLinks, link, requesterOf(c));
    return isFailure(ref) ? errorPage(c, site, ref) : site.redirect(c, postPath(ref, ownParams(c)));
  }

  const app = new Hono<Env>();
  app.get('/example', async (c) => {
    if (c.req.query('format')) return sendExport(c, async () => exampleInput());
    return sendPage(c, await pages.example(wantsFrames(c)));
  });
  app.get('*', async (c) => {
    const target = parseTarget(site.requestedUrl(c));
    switch (target.kind) {
      case 'post':
        return showPost(c, target);
      case 'short-link':
        return followShortLink(c, target);
      case 'image':
        return sendImage(c, target);
      case 'none':
        return errorPage(c, site, target);
    }
  });
  return app;
}
