import type { IncomingMessage, RequestListener } from 'node:http';
import { imageNamed } from '../address/image.ts';
import { cutAt } from '../address/parts.ts';
import { targetOf } from '../address/target.ts';
import { SECOND } from '../base/units.ts';
import type { Services } from '../services.ts';
import type { ArticlePages } from './article-pages.ts';
import { replyWith } from './images.ts';
import { SLOT_BYTES } from './open-images.ts';
import { optionsIn } from './options.ts';
import type { Reply } from './page.ts';
import type { Site } from './site.ts';

export const ROUTES = { asset: '/_/assets/:name', image: '/_/image/:width/:id', article: 'article' } as const;

interface Holdings extends Pick<Services, 'images' | 'monitor'> {
  site: Site;
  pages: ArticlePages;
  /** Paths that have a route of their own, and so are never an article's. */
  ownPaths: Set<string>;
}

/** Sends what is in memory, which is nearly all of a visit, without building a request or routing it. */
export function withShortcut(holdings: Holdings, routed: RequestListener): RequestListener {
  const { metrics } = holdings.monitor;
  return (incoming, outgoing) => {
    const began = metrics ? performance.now() : 0;
    const isRead = incoming.method === 'GET' || incoming.method === 'HEAD';
    const [route, reply] = (isRead && find(incoming, holdings)) || [];
    if (!route || !reply) return routed(incoming, outgoing);
    outgoing.writeHead(reply.status, reply.headers).end(reply.body);
    metrics?.countRequest(route, reply.status, (performance.now() - began) / SECOND);
  };
}

function find(
  { url = '/', headers }: IncomingMessage,
  { site, pages, images, monitor, ownPaths }: Holdings,
): [route: string, reply?: Reply] | undefined {
  const address = site.localPart(url);
  if (address.startsWith('/_/')) {
    const [, , kind, name = '', id = '', more] = address.split('/');
    if (kind === 'assets' && !id) return [ROUTES.asset, site.assets.get(name)?.replyTo(headers)];
    const wanted = kind === 'image' && more === undefined && imageNamed(name, id);
    const image = wanted && images.inMemory(wanted);
    // A larger one is counted while a slow reader holds it.
    if (!image || image.length > SLOT_BYTES) return undefined;
    monitor.metrics?.countLookup('image', 'hit');
    return [ROUTES.image, replyWith(image)];
  }
  const target = ownPaths.has(cutAt(address, '?')[0]) ? undefined : targetOf(address);
  const { format, showsFrames } = optionsIn(address);
  return target?.kind === 'post' && !format
    ? [ROUTES.article, pages.inMemory(target, showsFrames)?.replyTo(headers)]
    : undefined;
}
