import { finished } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { RESPONSE_ALREADY_SENT } from '@hono/node-server/utils/response';
import { type ImageAddress, imagePath } from '../address/image.ts';
import { type Failure, failed } from '../base/failure.ts';
import { imageTypeOf } from '../base/image-type.ts';
import { chunksOf, type ImageStream } from '../medium/image-download.ts';
import type { Services } from '../services.ts';
import { Visitor } from './clients.ts';
import type { Context } from './context.ts';
import { FOR_A_YEAR, type HeaderFields, SECURITY_HEADERS, UNLISTED } from './headers.ts';
import { OpenImages, SLOT_BYTES } from './open-images.ts';
import type { Reply } from './page.ts';
import { responseOf } from './replies.tsx';

/** Images on their way to readers. */
export class ImageReplies {
  readonly #open = new OpenImages();

  constructor(private readonly services: Services) {}

  async respond(c: Context, address: ImageAddress): Promise<Response | Failure> {
    const { images } = this.services;
    const visitor = new Visitor(c.env.incoming, this.services);
    const client = visitor.address;
    const fetching = images.inMemory(address) ? () => {} : this.#open.hold(client, imagePath(address));
    if (failed(fetching)) return fetching;
    const image = await images.open(address, visitor.forImages).finally(fetching);
    if (failed(image)) return image;

    const isWhole = image instanceof Uint8Array;
    const { outgoing } = c.env;
    if (!isWhole) finished(outgoing, () => image.rest.destroy());
    if (!isWhole || image.length > SLOT_BYTES) {
      const bytes = isWhole ? image.length : image.opening.reduce((sum, { length }) => sum + length, 0);
      const sending = this.#open.hold(client, isWhole ? image.buffer : image, bytes);
      if (failed(sending)) return sending;
      finished(outgoing, sending);
    }
    return isWhole ? responseOf(replyWith(image)) : stream(c, image);
  }
}

export function replyWith(image: Uint8Array): Reply {
  return { status: 200, headers: headersFor(imageTypeOf(image), image.length), body: image };
}

function headersFor(type: string | undefined, length: number | undefined): HeaderFields {
  const headers = { 'content-type': `image/${type}`, ...SECURITY_HEADERS, ...UNLISTED, ...FOR_A_YEAR };
  return length ? { 'content-length': String(length), ...headers } : headers;
}

async function stream({ env: { incoming, outgoing } }: Context, image: ImageStream): Promise<Response> {
  const headers = headersFor(image.type, image.length);
  if (incoming.method === 'HEAD' || outgoing.destroyed) return new Response(null, { headers });
  // Whichever side fails, both are broken off, so that part of an image never passes for the whole.
  await pipeline(chunksOf(image), outgoing.writeHead(200, headers)).catch(() => {});
  return RESPONSE_ALREADY_SENT;
}
