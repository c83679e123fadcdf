import type { PageVariant } from '../../../views/article/page.tsx';
import type { ArticleInput } from '../../article/context.ts';
import { resolveShortLink } from '../../medium/short-links.ts';
import { exampleInput } from '../../posts/example.ts';
import type { Services } from '../../services.ts';
import type { Client } from '../../upstream/rate-limiter.ts';
import { type PostRef, postKey, postPath } from '../../url/post.ts';
import { parseTarget, type ShortLinkRef } from '../../url/target.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import type { App, Context } from '../context.ts';
import { RequestClient } from '../limits/client.ts';
import { type Page, PageCache } from '../pages/page-cache.ts';
import { type Options, parseQueryOptions, toQueryParams } from '../query-options.ts';
import { sendFile } from '../responses/download.ts';
import { errorPage } from '../responses/error.tsx';
import { redirect } from '../responses/redirect.ts';
import type { Site } from '../site.ts';
import type { ImageHandler } from './images.ts';

const TEXT_BROWSER = /^(?:w3m|Lynx|E?Links|edbrowse)\b/i;
const READ_METHODS = ['GET', 'HEAD'];

type LoadArticle = (client: Client) => Promise<ArticleInput | Failure>;

/** Mount this last: any path that is not one of ours is read as a Medium URL. */
export function mountArticles(app: App, site: Site, images: ImageHandler, services: Services): void {
  const { articles, shortLinks, exporter } = services;
  const pages = new PageCache(services, site.info);
  const clientOf = (c: Context): RequestClient => new RequestClient(c.env.incoming, services);

  function sendPage(c: Context, page: Page | Failure, variant: PageVariant, hasFriendKey = false): Response {
    if (isFailure(page)) return errorPage(c, site, page);
    // A shared cache must not give a text browser's page to other readers.
    return pages.send(c, page, hasFriendKey || variant === 'text-only');
  }

  async function sendExport(c: Context, key: string, format: string, load: LoadArticle): Promise<Response> {
    if (format !== 'md' && format !== 'epub') return errorPage(c, site, { failure: 'unknown-format' });
    // Exports are not cached, so each counts against the rate limit even if its post is cached.
    const client = clientOf(c);
    const input = (await client.consume()) ?? (await load(client));
    if (isFailure(input)) return errorPage(c, site, input);
    const job = { key, format, input, instance: site.publicUrl(c.env.incoming.headers) } as const;
    const response = await exporter.withExport(job, client.forImages, (file) => sendFile(c, file));
    return isFailure(response) ? errorPage(c, site, response) : response;
  }

  function showPost(c: Context, ref: PostRef, options: Options): Response | Promise<Response> {
    if (options.format) return sendExport(c, postKey(ref), options.format, (client) => articles.load(ref, { client }));
    const variant = variantFor(c, options);
    const send = (page: Page | Failure): Response => sendPage(c, page, variant, ref.friendKey !== undefined);
    const cached = pages.cached(ref, variant);
    return cached ? send(cached) : pages.load(ref, variant, clientOf(c)).then(send);
  }

  async function followShortLink(c: Context, link: ShortLinkRef, options: Options): Promise<Response> {
    const ref = await resolveShortLink(shortLinks, link, clientOf(c));
    return isFailure(ref) ? errorPage(c, site, ref) : redirect(site, postPath(ref, toQueryParams(options)));
  }

  app.get('/example', async (c) => {
    const options = parseQueryOptions(site.requestedUrl(c));
    if (options.format) return sendExport(c, 'example', options.format, async () => exampleInput());
    const variant = variantFor(c, options);
    return sendPage(c, await pages.example(variant), variant);
  });

  function showTarget(c: Context): Response | Promise<Response> {
    const url = site.requestedUrl(c);
    const target = parseTarget(url);
    switch (target.kind) {
      case 'post':
        return showPost(c, target, parseQueryOptions(url));
      case 'short-link':
        return followShortLink(c, target, parseQueryOptions(url));
      case 'image':
        return images.handle(c, target);
      case 'none':
        return errorPage(c, site, target);
    }
  }

  // Leaving out `/_/` means that images and assets match one route, which Hono dispatches without promises.
  app.get('/:url{(?!_/).*}', showTarget);
  app.notFound((c) =>
    READ_METHODS.includes(c.req.method) ? showTarget(c) : errorPage(c, site, { failure: 'wrong-method' }),
  );
}

function variantFor(c: Context, { showsFrames }: Options): PageVariant {
  if (showsFrames) return 'with-frames';
  return TEXT_BROWSER.test(c.env.incoming.headers['user-agent'] ?? '') ? 'text-only' : 'default';
}
