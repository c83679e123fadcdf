import { type PostAddress, postPath } from '../address/post.ts';
import { targetOf } from '../address/target.ts';
import type { Article } from '../article/nodes.ts';
import type { Admit } from '../cache/allowance.ts';
import { exampleArticle } from '../example.ts';
import { contentDisposition } from '../export/file-name.ts';
import { type Failure, failed } from '../failure.ts';
import { ArticlePages } from '../pages/article-pages.tsx';
import { FOR_THIS_READER, SEALED, UNLISTED } from '../pages/headers.ts';
import type { Site } from '../pages/site.ts';
import type { Services } from '../services.ts';
import { admissionOf } from './clients.ts';
import type { App, Visit } from './context.ts';
import { sendImage } from './images.ts';
import { type Options, optionFields, optionsIn } from './options.ts';
import { explain, redirect, requestedAddress, send } from './replies.tsx';

/** Mounted last: any path that is not one of ours is taken for an address on Medium. */
export function mountArticles(app: App, site: Site, services: Services): void {
  const { config, reader, shortLinks, images, exporter, clientAllowance } = services;
  const pages = new ArticlePages(services, site.chrome);
  const admission = (visit: Visit): Admit => admissionOf(visit.env.incoming, clientAllowance, config.TRUST_PROXY);

  async function download(
    visit: Visit,
    format: string,
    read: (admit: Admit) => Promise<Article | Failure>,
  ): Promise<Response> {
    if (format !== 'md' && format !== 'epub') return explain(visit, site, { failure: 'unknown-format' });
    // An export is made anew each time, so it counts even where its post is cached.
    const admit = admission(visit);
    const article = (await admit()) ?? (await read(admit));
    const file = failed(article)
      ? article
      : await exporter.export(article, format, site.addressFor(visit.env.incoming.headers));
    if (failed(file)) return explain(visit, site, file);
    const naming = { 'content-type': file.type, 'content-disposition': contentDisposition(file.name) };
    return new Response(file.bytes, { headers: { ...SEALED, ...UNLISTED, ...FOR_THIS_READER, ...naming } });
  }

  function showPost(
    visit: Visit,
    address: PostAddress,
    { format, showsFrames }: Options,
  ): Response | Promise<Response> {
    if (format) return download(visit, format, (admit) => reader.read(address, admit));
    const { headers } = visit.env.incoming;
    const wanted = { address, showsFrames };
    return (
      pages.fromMemory(wanted, headers) ??
      pages
        .fromReader(wanted, headers, admission(visit))
        .then((result) => (failed(result) ? explain(visit, site, result) : result))
    );
  }

  async function followShortLink(visit: Visit, code: string, options: Options): Promise<Response> {
    const address = await shortLinks.resolve(code, admission(visit));
    return failed(address) ? explain(visit, site, address) : redirect(site, postPath(address, optionFields(options)));
  }

  app.get('/example', (visit) => {
    const { format, showsFrames } = optionsIn(requestedAddress(visit, site));
    if (format) return download(visit, format, async () => exampleArticle());
    return send(visit, pages.page(exampleArticle(), '/example', showsFrames, 'public, max-age=600'));
  });

  app.get('*', (visit) => {
    const address = requestedAddress(visit, site);
    const target = targetOf(address);
    switch (target.kind) {
      case 'post':
        return showPost(visit, target, optionsIn(address));
      case 'short-link':
        return followShortLink(visit, target.code, optionsIn(address));
      case 'image':
        return sendImage(visit, site, images, target);
      case 'none':
        return explain(visit, site, target);
    }
  });
}
