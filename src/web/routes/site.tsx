import { type Zippable, zipSync } from 'fflate';
import { Hono } from 'hono';
import { FaqPage } from '../../../views/faq.tsx';
import { HomePage } from '../../../views/home.tsx';
import { manifest, openSearch, robots } from '../../../views/site-files.ts';
import type { Runtime } from '../../runtime.ts';
import { parseFriendKey } from '../../url/friend-key.ts';
import { targetPath } from '../../url/link.ts';
import { splitUrl } from '../../url/parts.ts';
import { bestCandidate } from '../../url/text.ts';
import { readPublicFile, VERSION } from '../../util/package.ts';
import type { Context, Env } from '../context.ts';
import { ownParams } from '../query-params.ts';
import { extensionFiles, redirectorConfig } from '../redirect-rules.ts';
import { sendBytes } from '../responses/bytes.ts';
import { errorPage } from '../responses/error.tsx';
import { CACHE_ONE_DAY, CACHE_PRIVATE, type HeaderFields, NO_STORE } from '../responses/headers.ts';
import { sendHtml } from '../responses/html.ts';
import type { Site } from '../site.ts';

/** The instance's own pages and files. */
export function siteRoutes(site: Site, { apiBreaker }: Runtime): Hono<Env> {
  const { base, assets } = site;
  const favicon = readPublicFile('favicon.ico');
  const app = new Hono<Env>();

  app.get('/', async (c) => {
    // A phone's share sheet may put the URL in any of these parameters.
    const pasted = ['url', 'text', 'title'].map((name) => c.req.query(name)).filter(Boolean);
    if (pasted.length > 0) return openPasted(c, site, pasted.join(' ').trim());
    const isRefused = await apiBreaker.isRefused();
    const home = <HomePage site={site.info} instance={site.publicUrl(c)} version={VERSION} isRefused={isRefused} />;
    return sendHtml(c, home, 200, CACHE_PRIVATE);
  });
  app.get('/faq', (c) => sendHtml(c, <FaqPage site={site.info} instance={site.publicUrl(c)} />, 200, CACHE_PRIVATE));

  app.get('/redirection_config', (c) => {
    const config = JSON.stringify(redirectorConfig(site.publicUrl(c)), null, 2);
    return c.body(config, 200, downloadHeaders('application/json', 'redirector-config.json'));
  });
  app.get('/_/extension.zip', (c) =>
    sendBytes(c, extensionZip(site.publicUrl(c)), downloadHeaders('application/zip', 'offprint-extension.zip')),
  );
  app.get('/_/opensearch.xml', (c) => {
    const headers = { 'content-type': 'application/opensearchdescription+xml', ...CACHE_PRIVATE };
    return c.body(openSearch(site.publicUrl(c)), 200, headers);
  });
  app.get('/_/manifest.json', (c) => {
    const headers = { 'content-type': 'application/manifest+json', ...CACHE_ONE_DAY };
    return c.body(manifest(base, site.assetPath(assets.appIcon)), 200, headers);
  });

  app.get('/healthz', (c) => c.text('ok\n', 200, NO_STORE));
  app.get('/robots.txt', (c) => c.text(robots(base), 200, CACHE_ONE_DAY));
  app.get('/favicon.ico', (c) => sendBytes(c, favicon, { 'content-type': 'image/x-icon', ...CACHE_ONE_DAY }));
  app.get('/_/assets/:name', (c) => assets.send(c, c.req.param('name')) ?? c.notFound());
  return app;
}

function downloadHeaders(type: string, name: string): HeaderFields {
  return { 'content-type': type, 'content-disposition': `attachment; filename="${name}"`, ...CACHE_PRIVATE };
}

function extensionZip(instance: string): Uint8Array {
  const files: Zippable = { 'icon.png': readPublicFile('icon.png') };
  for (const [name, json] of Object.entries(extensionFiles(instance, VERSION)))
    files[name] = Buffer.from(JSON.stringify(json, null, 2));
  return zipSync(files);
}

/** Handles text from the paste box, a search keyword or a phone's share sheet. */
function openPasted(c: Context, site: Site, text: string): Response {
  const { target, url } = bestCandidate(text);
  if (target.kind === 'none') return errorPage(c, site, target, { text, url });
  // A pasted URL that was not percent-encoded leaves its later parameters in our own query.
  if (target.kind === 'post') target.friendKey ??= parseFriendKey(splitUrl(site.requestedUrl(c)).query);
  return site.redirect(c, targetPath(target, ownParams(c)));
}
