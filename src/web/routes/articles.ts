import { Hono } from 'hono';
import type { ArticleInput } from '../../article/context.ts';
import { contentDisposition } from '../../export/file-name.ts';
import { hasImages } from '../../export/images.ts';
import { resolveShortLink } from '../../medium/short-links.ts';
import { exampleInput } from '../../posts/example.ts';
import type { Runtime } from '../../runtime.ts';
import type { Requester } from '../../upstream/rate-limiter.ts';
import { type PostRef, postPath } from '../../url/post.ts';
import { parseTarget, type ShortLinkRef } from '../../url/target.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import { MINUTE, SECOND } from '../../util/units.ts';
import type { Context, Env } from '../context.ts';
import { clientIdOf, imageRequester, postRequester } from '../limits/client.ts';
import type { Transfers } from '../limits/transfers.ts';
import { POLICY_WITH_FRAMES } from '../middleware/security-headers.ts';
import { type Page, PageCache } from '../pages/page-cache.ts';
import { ownParams, wantsFrames } from '../query-params.ts';
import { sendBytes } from '../responses/bytes.ts';
import { errorPage } from '../responses/error.tsx';
import { CACHE_PRIVATE, HTML, NO_TRANSFORM, NOINDEX } from '../responses/headers.ts';
import type { Site } from '../site.ts';
import type { SendImage } from './images.ts';

/** Short, so that caches which we cannot purge do not hold up an edit or a deletion. */
const MAX_BROWSER_CACHE_MS = 10 * MINUTE;
const EXPORT_TYPES = { md: 'text/markdown; charset=utf-8', epub: 'application/epub+zip' };

type LoadArticle = (requester: Requester) => Promise<ArticleInput | Failure>;

export function articleRoutes(site: Site, runtime: Runtime, transfers: Transfers, sendImage: SendImage): Hono<Env> {
  const { config, articles, shortLinks, exporter, limiters } = runtime;
  const pages = new PageCache(runtime, site.info);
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

  async function sendExport(c: Context, load: LoadArticle): Promise<Response> {
    const format = c.req.query('format');
    if (format !== 'md' && format !== 'epub') return errorPage(c, site, { failure: 'unknown-format' });
    // Exports are not cached, so each counts against the rate limit even if its post is cached.
    const requester = requesterOf(c);
    const overLimit = await requester.consume();
    if (overLimit) return errorPage(c, site, overLimit);
    const input = await load(requester);
    if (isFailure(input)) return errorPage(c, site, input);

    const clientId = clientIdOf(c, config);
    const { signal, buffer: turn } = transfers.begin(c, clientId);
    const refusal = format === 'epub' && hasImages(input) ? await turn.take() : undefined;
    if (refusal) return errorPage(c, site, refusal);

    const job = { format, input, instance: site.publicUrl(c) } as const;
    const file = await exporter.build(job, imageRequester(clientId, limiters.client), signal);
    if (isFailure(file)) return errorPage(c, site, file);
    const headers = { 'content-type': EXPORT_TYPES[format], 'content-disposition': contentDisposition(file.name) };
    return sendBytes(c, file.bytes, { ...headers, ...NOINDEX, ...CACHE_PRIVATE });
  }

  async function showPost(c: Context, ref: PostRef): Promise<Response> {
    if (c.req.query('format')) return sendExport(c, (requester) => articles.load(ref, requester));
    const page = await pages.post(ref, wantsFrames(c), requesterOf(c));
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
