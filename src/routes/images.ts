import { pipeline } from 'node:stream/promises';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { IMAGE_WIDTHS, type ImageAddress, isImageId } from '../address/image.ts';
import { failed } from '../failure.ts';
import { type Images, withinSizeLimit } from '../medium/images.ts';
import { FOR_A_YEAR, type HeaderFields, SEALED, UNLISTED } from '../pages/headers.ts';
import type { Site } from '../pages/site.ts';
import type { App, Visit } from './context.ts';
import { explain } from './replies.tsx';

export function mountImages(app: App, site: Site, images: Images): void {
  app.get('/_/image/:width/:id', (visit) => {
    const id = visit.req.param('id');
    const width = IMAGE_WIDTHS.find((each) => String(each) === visit.req.param('width'));
    return width && isImageId(id)
      ? sendImage(visit, site, images, { id, width })
      : explain(visit, site, { failure: 'no-such-file' });
  });
}

export async function sendImage(visit: Visit, site: Site, images: Images, address: ImageAddress): Promise<Response> {
  const image = await images.stream(address);
  if (failed(image)) return explain(visit, site, image);
  const headers: HeaderFields = { ...SEALED, ...UNLISTED, ...FOR_A_YEAR, 'content-type': image.type };
  if (image.length) headers['content-length'] = String(image.length);

  const { incoming, outgoing } = visit.env;
  if (incoming.method === 'HEAD' || outgoing.destroyed) {
    image.body.destroy();
    return new Response(null, { headers });
  }
  outgoing.once('close', () => image.body.destroy()).writeHead(200, headers);
  // Whichever side fails, both are broken off, so that part of an image never passes for the whole.
  await pipeline(image.body, withinSizeLimit, outgoing).catch(() => {});
  return RESPONSE_ALREADY_SENT;
}
