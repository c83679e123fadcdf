import type { RequestListener } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import { routePath } from 'hono/route';
import { cutAt } from '../address/parts.ts';
import { SECOND } from '../base/units.ts';
import type { Metrics } from '../monitor/metrics.ts';
import type { Services } from '../services.ts';
import { ArticlePages } from './article-pages.ts';
import { mountArticles } from './articles.ts';
import type { App } from './context.ts';
import { mountSite } from './own-pages.tsx';
import { explain } from './replies.tsx';
import { ROUTES, withShortcut } from './shortcut.ts';
import { Site } from './site.ts';

export function createApp(services: Services): RequestListener {
  const { config, monitor } = services;
  const site = new Site(config);
  const pages = new ArticlePages(services, site.info);
  const app: App = new Hono({
    getPath: (_, options) => cutAt(site.localPart(options?.env?.incoming.url ?? '/'), '?')[0],
  });

  if (monitor.metrics) measure(app, monitor.metrics);
  mountSite(app, site);
  mountArticles(app, site, pages, services);
  // Every path has a GET route, so what finds no route has another method.
  app.notFound((c) => explain(c, site, { failure: 'wrong-method' }));
  app.onError((error, c) => {
    monitor.bug(error);
    return explain(c, site, { failure: 'bug' });
  });
  const ownPaths = new Set(app.routes.map(({ path }) => path));
  return withShortcut({ ...services, site, pages, ownPaths }, getRequestListener(app.fetch, { hostname: 'localhost' }));
}

function measure(app: App, metrics: Metrics): void {
  app.use(async (c, next) => {
    const began = performance.now();
    await next();
    const route = routePath(c);
    metrics.countRequest(
      route.endsWith('*') ? ROUTES.article : route,
      c.res.status,
      (performance.now() - began) / SECOND,
    );
  });
}
