import { Hono } from 'hono';
import { routePath } from 'hono/route';
import { cutAt } from '../address/parts.ts';
import { SECOND } from '../base/units.ts';
import type { Metrics } from '../monitor/metrics.ts';
import type { Services } from '../services.ts';
import { mountArticles } from './articles.ts';
import type { App } from './context.ts';
import { mountSite } from './own-pages.tsx';
import { explain } from './replies.tsx';
import { Site } from './site.ts';

/** Middleware makes every request asynchronous, which a cached one need not be. So only metrics use any. */
export function createApp(services: Services): App {
  const { config, monitor } = services;
  const site = new Site(config);
  const app: App = new Hono({
    getPath: (_, options) => cutAt(site.localPart(options?.env?.incoming.url ?? '/'), '?')[0],
  });

  if (monitor.metrics) measure(app, monitor.metrics);
  mountSite(app, site);
  mountArticles(app, site, services);
  // Every path has a GET route, so what finds no route has another method.
  app.notFound((c) => explain(c, site, { failure: 'wrong-method' }));
  app.onError((error, c) => {
    monitor.bug(error);
    return explain(c, site, { failure: 'bug' });
  });
  return app;
}

function measure(app: App, metrics: Metrics): void {
  app.use(async (c, next) => {
    const began = performance.now();
    await next();
    const route = routePath(c);
    metrics.countRequest(route.endsWith('*') ? 'article' : route, c.res.status, (performance.now() - began) / SECOND);
  });
}
