import { pipeline } from 'node:stream/promises';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { IMAGE_WIDTHS, type ImageAddress, isImageId } from '../address/image.ts';
import { failed } from '../base/failure.ts';
import { type Images, withinSizeLimit } from '../medium/images.ts';
import type { App, Context } from './context.ts';
import { FOR_A_YEAR, type HeaderFields, SECURITY_HEADERS, UNLISTED } from './headers.ts';
import { explain } from './replies.tsx';
import type { Site } from './site.ts';

export function mountImages(app: App, site: Site, images: Images): void {
  app.get('/_/image/:width/:id', (c) => {
    const id = c.req.param('id');
    const width = IMAGE_WIDTHS.find((each) => String(each) === c.req.param('width'));
    return width && isImageId(id)
      ? sendImage(c, site, images, { id, width })
      : explain(c, site, { failure: 'no-such-file' });
  });
}

export async function sendImage(c: Context, site: Site, images: Images, address: ImageAddress): Promise<Response> {
  const image = await images.stream(address);
  if (failed(image)) return explain(c, site, image);
  const headers: HeaderFields = { ...SECURITY_HEADERS, ...UNLISTED, ...FOR_A_YEAR, 'content-type': image.type };
  if (image.length) headers['content-length'] = String(image.length);

  const { incoming, outgoing } = c.env;
  if (incoming.method === 'HEAD' || outgoing.destroyed) {
    image.body.destroy();
    return new Response(null, { headers });
  }
  outgoing.once('close', () => image.body.destroy()).writeHead(200, headers);
  // Whichever side fails, both are broken off, so that part of an image never passes for the whole.
  await pipeline(image.body, withinSizeLimit, outgoing).catch(() => {});
  return RESPONSE_ALREADY_SENT;
}
