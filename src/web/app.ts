import type { RequestListener } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { Hono } from 'hono';
import type { Services } from '../services.ts';
import { splitOnce } from '../url/parts.ts';
import type { App } from './context.ts';
import { requestMetrics } from './middleware/metrics.ts';
import { securityHeaders } from './middleware/security-headers.ts';
import { errorPage } from './responses/error.tsx';
import { mountArticles } from './routes/articles.ts';
import { ImageHandler } from './routes/images.ts';
import { mountSite } from './routes/site.tsx';
import { Site } from './site.ts';

export function createApp(services: Services): RequestListener {
  const { config, monitor } = services;
  const site = new Site(config);
  const images = new ImageHandler(site, services);
  const app: App = new Hono({
    getPath: (_, options) => splitOnce(site.stripBasePath(options?.env?.incoming.url ?? '/'), '?')[0],
  });

  app.use(securityHeaders);
  if (monitor.metrics) app.use(requestMetrics(monitor.metrics));
  mountSite(app, site);
  images.mount(app);
  mountArticles(app, site, images, services);
  // Every path has a GET route, so a request that matches none has another method.
  app.notFound((c) => errorPage(c, site, { failure: 'wrong-method' }));
  app.onError((error, c) => {
    monitor.bug(error);
    return errorPage(c, site, { failure: 'bug' });
  });
  return getRequestListener(app.fetch, { hostname: 'localhost' });
}
