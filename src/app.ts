import { Hono } from 'hono';
import { routePath } from 'hono/route';
import { cutAt } from './address/parts.ts';
import type { Metrics } from './monitor/metrics.ts';
import { Site } from './pages/site.ts';
import { mountArticles } from './routes/articles.ts';
import type { App } from './routes/context.ts';
import { mountImages } from './routes/images.ts';
import { explain } from './routes/replies.tsx';
import { mountSite } from './routes/site.tsx';
import type { Services } from './services.ts';
import { SECOND } from './units.ts';

/** Middleware makes every request asynchronous, which a cached one need not be. So only metrics use any. */
export function createApp(services: Services): App {
  const { config, monitor, images } = services;
  const site = new Site(config.APP_DOMAIN);
  const app: App = new Hono({
    getPath: (_, options) => cutAt(site.localPart(options?.env?.incoming.url ?? '/'), '?')[0],
  });

  if (monitor.metrics) measure(app, monitor.metrics);
  mountSite(app, site);
  mountImages(app, site, images);
  mountArticles(app, site, services);
  // Every path has a GET route, so what finds no route has another method.
  app.notFound((visit) => explain(visit, site, { failure: 'wrong-method' }));
  app.onError((error, visit) => {
    monitor.bug(error);
    return explain(visit, site, { failure: 'bug' });
  });
  return app;
}

function measure(app: App, metrics: Metrics): void {
  app.use(async (visit, next) => {
    const began = performance.now();
    await next();
    const route = routePath(visit);
    metrics.countRequest(
      route.endsWith('*') ? 'article' : route,
      visit.res.status,
      (performance.now() - began) / SECOND,
    );
  });
}
