import type { ArticleInput } from '../../article/context.ts';
import type { ExportedFile } from '../../export/exporter.ts';
import { contentDisposition } from '../../export/file-name.ts';
import { imageIdsIn } from '../../export/images.ts';
import type { Runtime } from '../../runtime.ts';
import type { Requester } from '../../upstream/rate-limiter.ts';
import { type Failure, isFailure } from '../../util/failure.ts';
import type { Context } from '../context.ts';
import { clientIdOf, imageRequester, postRequester } from '../limits/client.ts';
import type { Transfers } from '../limits/transfers.ts';
import { sendBytes } from '../responses/bytes.ts';
import { errorPage } from '../responses/error.tsx';
import { CACHE_PRIVATE, NOINDEX } from '../responses/headers.ts';
import type { Site } from '../site.ts';

const MEDIA_TYPES = { md: 'text/markdown; charset=utf-8', epub: 'application/epub+zip' };

type LoadArticle = (requester: Requester) => Promise<ArticleInput | Failure>;
export type SendExport = (c: Context, load: LoadArticle) => Promise<Response>;

/** Answers `?format=`. */
export function exportSender(site: Site, { config, exporter, limiters }: Runtime, transfers: Transfers): SendExport {
  /** A book with images waits for its turn before it fetches them. */
  async function build(
    c: Context,
    format: keyof typeof MEDIA_TYPES,
    input: ArticleInput,
  ): Promise<(ExportedFile & { hasTurn: boolean }) | Failure> {
    const { signal, buffer: turn } = transfers.begin(c);
    const needsTurn = format === 'epub' && imageIdsIn(input.post).length > 0;
    const refusal = needsTurn ? await turn.take() : undefined;
    if (refusal) return refusal;

    const requester = imageRequester(clientIdOf(c, config), limiters.client);
    const file = await exporter.build({ format, input, instance: site.publicUrl(c) }, requester, signal);
    return isFailure(file) ? file : { ...file, hasTurn: needsTurn };
  }

  return async (c, load) => {
    const format = c.req.query('format');
    if (format !== 'md' && format !== 'epub') return errorPage(c, site, { failure: 'unknown-format' });
    // Exports are not cached, so each counts against the rate limit even if its post is cached.
    const requester = postRequester(clientIdOf(c, config), limiters.client);
    const overLimit = await requester.consume();
    if (overLimit) return errorPage(c, site, overLimit);

    const loadAndBuild = async (): ReturnType<typeof build> => {
      const input = await load(requester);
      return isFailure(input) ? input : build(c, format, input);
    };
    const file = await transfers.makeUnderTurnIfLarge(c, loadAndBuild, ({ hasTurn, bytes }) =>
      hasTurn ? 0 : bytes.length,
    );
    if (isFailure(file)) return errorPage(c, site, file);
    const headers = { 'content-type': MEDIA_TYPES[format], 'content-disposition': contentDisposition(file.name) };
    return sendBytes(c, file.bytes, { ...headers, ...NOINDEX, ...CACHE_PRIVATE });
  };
}
