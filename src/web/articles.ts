import { imageNamed } from '../address/image.ts';
import { type PostAddress, postKey, postPath } from '../address/post.ts';
import { targetOf } from '../address/target.ts';
import type { Manuscript } from '../article/conversion.ts';
import { type Failure, failed } from '../base/failure.ts';
import { exampleManuscript } from '../medium/example.ts';
import type { Services } from '../services.ts';
import type { Client } from '../upstream/allowance.ts';
import type { ArticlePages } from './article-pages.ts';
import { Visitor } from './clients.ts';
import type { App, Context } from './context.ts';
import { sendFile } from './download.ts';
import { ImageReplies } from './images.ts';
import { type Options, optionFields, optionsIn } from './options.ts';
import { Page } from './page.ts';
import { explain, redirect, requestedAddress, send } from './replies.tsx';
import { ROUTES } from './shortcut.ts';
import type { Site } from './site.ts';

/** Mounted last: any path that is not one of ours is taken for an address on Medium. */
export function mountArticles(app: App, site: Site, pages: ArticlePages, services: Services): void {
  const { reader, shortLinks, exporter } = services;
  const imageReplies = new ImageReplies(services);
  const visitorOf = (c: Context): Visitor => new Visitor(c.env.incoming, services);
  const show = (c: Context, result: Page | Response | Failure): Response =>
    failed(result) ? explain(c, site, result) : result instanceof Page ? send(c, result) : result;

  async function download(
    c: Context,
    key: string,
    format: string,
    read: (client: Client) => Promise<Manuscript | Failure>,
  ): Promise<Response | Failure> {
    if (format !== 'md' && format !== 'epub') return { failure: 'unknown-format' };
    // An export is not kept, so it counts even where its post is cached.
    const client = visitorOf(c);
    const manuscript = (await client.admit()) ?? (await read(client));
    if (failed(manuscript)) return manuscript;
    const order = { key, format, manuscript, instance: site.addressFor(c.env.incoming.headers) } as const;
    return exporter.lend(order, client.forImages, (file) => sendFile(c, file));
  }

  async function showPost(c: Context, address: PostAddress, { format, showsFrames }: Options): Promise<Response> {
    if (format) return show(c, await download(c, postKey(address), format, (client) => reader.read(address, client)));
    return show(c, await pages.read(address, showsFrames, visitorOf(c)));
  }

  async function followShortLink(c: Context, code: string, options: Options): Promise<Response> {
    const address = await shortLinks.get(code, visitorOf(c));
    return failed(address) ? explain(c, site, address) : redirect(site, postPath(address, optionFields(options)));
  }

  app.get(ROUTES.image, async (c) => {
    const address = imageNamed(c.req.param('width'), c.req.param('id'));
    return show(c, address ? await imageReplies.respond(c, address) : { failure: 'no-such-file' });
  });

  app.get('/example', async (c) => {
    const { format, showsFrames } = optionsIn(requestedAddress(c, site));
    return show(
      c,
      await (format ? download(c, 'example', format, async () => exampleManuscript()) : pages.example(showsFrames)),
    );
  });

  app.get('*', async (c) => {
    const address = requestedAddress(c, site);
    const target = targetOf(address);
    switch (target.kind) {
      case 'post':
        return showPost(c, target, optionsIn(address));
      case 'short-link':
        return followShortLink(c, target.code, optionsIn(address));
      case 'image':
        return show(c, await imageReplies.respond(c, target));
      case 'none':
        return explain(c, site, target);
    }
  });
}
