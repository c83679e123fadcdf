import { type ImageAddress, imageNamed } from '../address/image.ts';
import { type PostAddress, postPath } from '../address/post.ts';
import { targetOf } from '../address/target.ts';
import type { Article } from '../article/nodes.ts';
import { type Failure, failed } from '../base/failure.ts';
import { contentDisposition } from '../export/file-name.ts';
import { exampleArticle } from '../medium/example.ts';
import type { Services } from '../services.ts';
import type { Client } from '../upstream/allowance.ts';
import { ArticlePages } from './article-pages.tsx';
import { Visitor } from './clients.ts';
import type { App, Context } from './context.ts';
import { FOR_THIS_READER, SECURITY_HEADERS, UNLISTED } from './headers.ts';
import { ImageReplies } from './images.ts';
import { type Options, optionFields, optionsIn } from './options.ts';
import { explain, redirect, requestedAddress, send } from './replies.tsx';
import type { Site } from './site.ts';

/** Mounted last: any path that is not one of ours is taken for an address on Medium. */
export function mountArticles(app: App, site: Site, services: Services): void {
  const { reader, shortLinks, exporter } = services;
  const pages = new ArticlePages(reader, site.info, services.monitor, services.memory);
  const imageReplies = new ImageReplies(services);
  const visitorOf = (c: Context): Visitor => new Visitor(c.env.incoming, services);
  const orExplain = (c: Context, result: Response | Failure): Response =>
    failed(result) ? explain(c, site, result) : result;
  const sendImage = async (c: Context, address: ImageAddress): Promise<Response> =>
    orExplain(c, await imageReplies.respond(c, address));

  async function download(
    c: Context,
    format: string,
    read: (client: Client) => Promise<Article | Failure>,
  ): Promise<Response> {
    if (format !== 'md' && format !== 'epub') return explain(c, site, { failure: 'unknown-format' });
    // An export is made anew each time, so it counts even where its post is cached.
    const client = visitorOf(c);
    const article = (await client.admit()) ?? (await read(client));
    const file = failed(article)
      ? article
      : await exporter.export(article, format, client.forImages, site.addressFor(c.env.incoming.headers));
    if (failed(file)) return explain(c, site, file);
    const naming = { 'content-type': file.type, 'content-disposition': contentDisposition(file.name) };
    return new Response(file.bytes, { headers: { ...SECURITY_HEADERS, ...UNLISTED, ...FOR_THIS_READER, ...naming } });
  }

  function showPost(c: Context, address: PostAddress, { format, showsFrames }: Options): Response | Promise<Response> {
    if (format) return download(c, format, (client) => reader.read(address, client));
    const { headers } = c.env.incoming;
    const wanted = { address, showsFrames };
    return (
      pages.fromMemory(wanted, headers) ??
      pages.fromReader(wanted, headers, visitorOf(c)).then((result) => orExplain(c, result))
    );
  }

  async function followShortLink(c: Context, code: string, options: Options): Promise<Response> {
    const address = await shortLinks.get(code, visitorOf(c));
    return failed(address) ? explain(c, site, address) : redirect(site, postPath(address, optionFields(options)));
  }

  app.get('/_/image/:width/:id', (c) => {
    const address = imageNamed(c.req.param('width'), c.req.param('id'));
    return address ? sendImage(c, address) : explain(c, site, { failure: 'no-such-file' });
  });

  app.get('/example', (c) => {
    const { format, showsFrames } = optionsIn(requestedAddress(c, site));
    if (format) return download(c, format, async () => exampleArticle());
    return send(c, pages.page(exampleArticle(), '/example', showsFrames, 'public, max-age=600'));
  });

  app.get('*', (c) => {
    const address = requestedAddress(c, site);
    const target = targetOf(address);
    switch (target.kind) {
      case 'post':
        return showPost(c, target, optionsIn(address));
      case 'short-link':
        return followShortLink(c, target.code, optionsIn(address));
      case 'image':
        return sendImage(c, target);
      case 'none':
        return explain(c, site, target);
    }
  });
}
