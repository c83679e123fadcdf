import { FaqPage } from '../../../views/faq.tsx';
import { HomePage } from '../../../views/home.tsx';
import { render } from '../../../views/render.ts';
import { manifest, openSearch, robots } from '../../../views/site-files.ts';
import { parseFriendKey } from '../../url/friend-key.ts';
import { targetPath } from '../../url/link.ts';
import { splitUrl } from '../../url/parts.ts';
import { extensionFiles, redirectorConfig } from '../../url/redirects.ts';
import { findCandidates, findTarget } from '../../url/text.ts';
import { readPublicFile, VERSION } from '../../util/package.ts';
import { zip } from '../../util/zip.ts';
import type { App, Context } from '../context.ts';
import { parseQueryOptions, toQueryParams } from '../query-options.ts';
import { errorPage } from '../responses/error.tsx';
import { CACHE_ONE_DAY, CACHE_PRIVATE, type HeaderFields, HTML, NO_STORE } from '../responses/headers.ts';
import { redirect } from '../responses/redirect.ts';
import { StaticResponse } from '../responses/static-response.ts';
import type { Site } from '../site.ts';

const TEXT = { 'content-type': 'text/plain; charset=utf-8' };

type Route = (c: Context) => Response;

function staticRoute(content: string | Uint8Array, headers: HeaderFields): Route {
  const response = new StaticResponse(content, headers);
  return (c) => response.send(c);
}

/** The instance's own pages and files. */
export function mountSite(app: App, site: Site): void {
  const { base, assets } = site;

  /** For content that holds the instance's URL, which may come from the request's Host header. */
  function perHostRoute(headers: HeaderFields, build: (instance: string) => string | Uint8Array): Route {
    return (c) => {
      const content = build(site.publicUrl(c.env.incoming.headers));
      return new StaticResponse(content, { ...headers, ...CACHE_PRIVATE }).send(c);
    };
  }

  const home = perHostRoute(HTML, (instance) =>
    render(<HomePage site={site.info} instance={instance} version={VERSION} />),
  );
  app.get('/', (c) => openPasted(c, site) ?? home(c));
  app.get(
    '/faq',
    perHostRoute(HTML, (instance) => render(<FaqPage site={site.info} instance={instance} />)),
  );
  app.get(
    '/redirection_config',
    perHostRoute(
      { 'content-type': 'application/json', 'content-disposition': 'attachment; filename="redirector-config.json"' },
      (instance) => JSON.stringify(redirectorConfig(instance), null, 2),
    ),
  );
  app.get(
    '/_/extension.zip',
    perHostRoute(
      { 'content-type': 'application/zip', 'content-disposition': 'attachment; filename="offprint-extension.zip"' },
      extensionZip,
    ),
  );
  app.get('/_/opensearch.xml', perHostRoute({ 'content-type': 'application/opensearchdescription+xml' }, openSearch));
  app.get(
    '/_/manifest.json',
    staticRoute(manifest(base, site.assetPath(assets.appIcon)), {
      'content-type': 'application/manifest+json',
      ...CACHE_ONE_DAY,
    }),
  );
  app.get('/healthz', staticRoute('ok\n', { ...TEXT, ...NO_STORE }));
  app.get('/robots.txt', staticRoute(robots(base), { ...TEXT, ...CACHE_ONE_DAY }));
  app.get(
    '/favicon.ico',
    staticRoute(readPublicFile('favicon.ico'), { 'content-type': 'image/x-icon', ...CACHE_ONE_DAY }),
  );
  app.get('/_/assets/:name', (c) => {
    const asset = assets.get(c.req.param('name'));
    return asset ? asset.send(c) : errorPage(c, site, { failure: 'no-such-file' });
  });
}

function extensionZip(instance: string): Uint8Array {
  const files = Object.entries(extensionFiles(instance, VERSION)).map(([path, content]) => ({
    path,
    bytes: Buffer.from(JSON.stringify(content, null, 2)),
  }));
  return zip([...files, { path: 'icon.png', bytes: readPublicFile('icon.png'), isStored: true }]);
}

/** Handles the paste box, a search keyword, and a phone's share sheet, which may put the URL in any of its parameters. */
function openPasted(c: Context, site: Site): Response | undefined {
  const url = site.requestedUrl(c);
  const { query: fields } = splitUrl(url);
  const query = new URLSearchParams(fields);
  const text = ['url', 'text', 'title']
    .map((name) => query.get(name) ?? '')
    .join(' ')
    .trim();
  if (!text) return undefined;
  const target = findTarget(text);
  if (target.kind === 'none')
    return errorPage(c, site, target, findCandidates(text).find((word) => word.includes('/')) ?? '');
  // A pasted URL that was not percent-encoded leaves its later parameters in our own query.
  if (target.kind === 'post') target.friendKey ??= parseFriendKey(fields);
  return redirect(site, targetPath(target, toQueryParams(parseQueryOptions(url))));
}
