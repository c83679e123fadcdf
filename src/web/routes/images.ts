import { Hono } from 'hono';
import type { Runtime } from '../../runtime.ts';
import { type ImageRef, imageKey, parseImageRoute } from '../../url/image.ts';
import { isFailure } from '../../util/failure.ts';
import { detectImageType } from '../../util/image-type.ts';
import { SMALL_BUFFER_BYTES } from '../../util/memory-budget.ts';
import type { Context, Env } from '../context.ts';
import { clientIdOf, imageRequester } from '../limits/client.ts';
import { releaseWhenSent, sendBytes } from '../responses/bytes.ts';
import { errorPage } from '../responses/error.tsx';
import { CACHE_BRIEFLY, CACHE_IMMUTABLE, NOINDEX } from '../responses/headers.ts';
import type { Site } from '../site.ts';

/** The image proxy. */
export function imageRoutes(site: Site, runtime: Runtime): Hono<Env> {
  const handler = (format?: 'webp') => async (c: Context) => {
    const ref = parseImageRoute(c.req.param('width') ?? '', c.req.param('id') ?? '', format);
    return ref ? sendImage(c, ref, site, runtime) : c.notFound();
  };
  return new Hono<Env>().get('/_/image/:width/:id', handler()).get('/_/webp/:width/:id', handler('webp'));
}

export async function sendImage(c: Context, ref: ImageRef, site: Site, runtime: Runtime): Promise<Response> {
  const { config, images, budget, limiters } = runtime;
  const clientId = clientIdOf(c, config);
  const image = await images.read(ref, imageRequester(clientId, limiters.client), budget);
  if (isFailure(image)) return errorPage(c, site, image);

  const isSubstitute = imageKey(image.ref) !== imageKey(ref);
  const headers = {
    'content-type': `image/${detectImageType(image.bytes)}`,
    ...NOINDEX,
    ...(isSubstitute ? CACHE_BRIEFLY : CACHE_IMMUTABLE),
  };
  if (image.bytes.length <= SMALL_BUFFER_BYTES) return sendBytes(c, image.bytes, headers);

  const reservation = budget.reserve(clientId);
  const bytes = reservation.share(imageKey(image.ref), image.bytes);
  if (isFailure(bytes)) return errorPage(c, site, bytes);
  releaseWhenSent(c, reservation);
  return sendBytes(c, bytes, headers);
}
