import { Hono } from 'hono';
import type { LargeImage } from '../../images/large-image.ts';
import type { Runtime } from '../../runtime.ts';
import type { Requester } from '../../upstream/rate-limiter.ts';
import { type ImageRef, imageKey, parseImageRoute } from '../../url/image.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import type { Context, Env } from '../context.ts';
import { clientIdOf, imageRequester } from '../limits/client.ts';
import type { Transfer, Transfers } from '../limits/transfers.ts';
import { IMAGE_POLICY } from '../middleware/security-headers.ts';
import { sendBytes } from '../responses/bytes.ts';
import { errorPage } from '../responses/error.tsx';
import { CACHE_BRIEFLY, CACHE_IMMUTABLE, type HeaderFields, NOINDEX } from '../responses/headers.ts';
import { contentLength, sendStream } from '../responses/stream.ts';
import type { Site } from '../site.ts';

export type SendImage = (c: Context, ref: ImageRef) => Promise<Response>;

export function imageRoutes(sendImage: SendImage): Hono<Env> {
  const handler = (format?: 'webp') => async (c: Context) => {
    const ref = parseImageRoute(c.req.param('width') ?? '', c.req.param('id') ?? '', format);
    return ref ? sendImage(c, ref) : c.notFound();
  };
  return new Hono<Env>().get('/_/image/:width/:id', handler()).get('/_/webp/:width/:id', handler('webp'));
}

/** The image proxy. */
export function imageSender(site: Site, { config, images, limiters }: Runtime, transfers: Transfers): SendImage {
  return async (c, ref) => {
    const requester = imageRequester(clientIdOf(c, config), limiters.client);
    const image = await images.read(ref, requester);
    if (isFailure(image)) return errorPage(c, site, image);

    const isSubstitute = imageKey(image.ref) !== imageKey(ref);
    const headers = {
      'content-type': `image/${image.type}`,
      'content-security-policy': IMAGE_POLICY,
      ...NOINDEX,
      ...(isSubstitute ? CACHE_BRIEFLY : CACHE_IMMUTABLE),
    };
    const { content } = image;
    if (content instanceof Uint8Array) return sendBytes(c, content, headers);
    if (c.req.method === 'HEAD') {
      content.close();
      return c.body(null, 200, { ...headers, ...contentLength(content.size) });
    }
    const response = await sendLargeImage(c, content, requester, transfers.begin(c), headers);
    return isFailure(response) ? errorPage(c, site, response) : response;
  };
}

async function sendLargeImage(
  c: Context,
  image: LargeImage,
  requester: Requester,
  transfer: Transfer,
  headers: HeaderFields,
): Promise<Response | Failure> {
  const body = await image.open(requester, transfer);
  if (isFailure(body)) return body;
  if (body instanceof Uint8Array) return sendBytes(c, body, headers);
  return sendStream(c, body, { headers, signal: transfer.signal, onCut: (failure) => image.reportCut(failure) });
}
