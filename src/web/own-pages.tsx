import { manifest, openSearch, robots } from '../../views/descriptions.ts';
import { FaqPage } from '../../views/faq.tsx';
import { HomePage } from '../../views/home.tsx';
import { render } from '../../views/render.ts';
import { pathOf } from '../address/link.ts';
import { partsOf } from '../address/parts.ts';
import { friendKeyIn } from '../address/post.ts';
import { extensionFiles, redirectorConfig } from '../address/redirects.ts';
import { namesIn, targetInText } from '../address/text.ts';
import { readPublicFile, VERSION } from '../base/package.ts';
import { zip } from '../base/zip.ts';
import type { App, Context } from './context.ts';
import { FOR_A_DAY, FOR_THIS_READER, type HeaderFields, HTML, NEVER_STORED } from './headers.ts';
import { optionFields, optionsIn } from './options.ts';
import { Page } from './page.ts';
import { explain, redirect, requestedAddress, send } from './replies.tsx';
import { ROUTES } from './shortcut.ts';
import type { Site } from './site.ts';

const TEXT = { 'content-type': 'text/plain; charset=utf-8' };

type Route = (c: Context) => Response;

export function mountSite(app: App, site: Site): void {
  const { base, assets } = site;
  const fixed =
    (page: Page): Route =>
    (c) =>
      send(c, page);
  const naming =
    (headers: HeaderFields, draw: (instance: string) => string): Route =>
    (c) =>
      send(c, new Page(draw(site.addressFor(c.env.incoming.headers)), { ...headers, ...FOR_THIS_READER }));

  const home = naming(HTML, (instance) => render(<HomePage site={site.info} instance={instance} version={VERSION} />));
  app.get('/', (c) => openPasted(c, site) ?? home(c));
  app.get(
    '/faq',
    naming(HTML, (instance) => render(<FaqPage site={site.info} instance={instance} />)),
  );
  app.get(
    '/redirection_config',
    naming(
      { 'content-type': 'application/json', 'content-disposition': 'attachment; filename="redirector-config.json"' },
      (instance) => JSON.stringify(redirectorConfig(instance), null, 2),
    ),
  );
  app.get('/_/extension.zip', async (c) => send(c, await extension(site.addressFor(c.env.incoming.headers))));
  app.get('/_/opensearch.xml', naming({ 'content-type': 'application/opensearchdescription+xml' }, openSearch));
  app.get(
    '/_/manifest.json',
    fixed(
      new Page(manifest(base, site.assetPath(assets.appIcon)), {
        'content-type': 'application/manifest+json',
        ...FOR_A_DAY,
      }),
    ),
  );
  app.get('/healthz', fixed(new Page('ok\n', { ...TEXT, ...NEVER_STORED })));
  app.get('/robots.txt', fixed(new Page(robots(base), { ...TEXT, ...FOR_A_DAY })));
  app.get(
    '/favicon.ico',
    fixed(new Page(readPublicFile('favicon.ico'), { 'content-type': 'image/x-icon', ...FOR_A_DAY })),
  );
  app.get(ROUTES.asset, (c) => {
    const asset = assets.get(c.req.param('name'));
    return asset ? send(c, asset) : explain(c, site, { failure: 'no-such-file' });
  });
}

async function extension(instance: string): Promise<Page> {
  const files = Object.entries(extensionFiles(instance, VERSION)).map(([path, content]) => ({
    path,
    bytes: Buffer.from(JSON.stringify(content, null, 2)),
  }));
  return new Page(
    Buffer.concat(await zip([...files, { path: 'icon.png', bytes: readPublicFile('icon.png'), isStored: true }])),
    {
      'content-type': 'application/zip',
      'content-disposition': 'attachment; filename="offprint-extension.zip"',
      ...FOR_THIS_READER,
    },
  );
}

/** From the paste box, a search keyword, or a phone's share sheet, which may put the address in any of its fields. */
function openPasted(c: Context, site: Site): Response | undefined {
  const address = requestedAddress(c, site);
  const { query: fields } = partsOf(address);
  const query = new URLSearchParams(fields);
  const text = ['url', 'text', 'title']
    .map((name) => query.get(name) ?? '')
    .join(' ')
    .trim();
  if (!text) return undefined;
  const target = targetInText(text);
  if (target.kind === 'none') return explain(c, site, target, namesIn(text).find((word) => word.includes('/')) ?? '');
  // An address that was not percent-encoded leaves its later fields in our own query.
  if (target.kind === 'post') target.friendKey ??= friendKeyIn(fields);
  return redirect(site, pathOf(target, optionFields(optionsIn(address))));
}
