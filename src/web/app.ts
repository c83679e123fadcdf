import type { RequestListener } from 'node:http';
import { getRequestListener, RequestError } from '@hono/node-server';
import { Hono } from 'hono';
import { PatternRouter } from 'hono/router/pattern-router';
import type { Services } from '../services.ts';
import { splitOnce } from '../url/parts.ts';
import type { App } from './context.ts';
import { requestMetrics } from './middleware/metrics.ts';
import { errorPage } from './responses/error.tsx';
import { respond } from './responses/respond.ts';
import { mountArticles } from './routes/articles.ts';
import { ImageHandler } from './routes/images.ts';
import { mountSite } from './routes/site.tsx';
import { Site } from './site.ts';

export function createApp(services: Services): RequestListener {
  const { config, monitor } = services;
  const site = new Site(config);
  const images = new ImageHandler(site, services);
  const app: App = new Hono({
    // For a dozen routes, one of them with a pattern, this router is faster than the default.
    router: new PatternRouter(),
    getPath: (_, options) => splitOnce(site.stripBasePath(options?.env?.incoming.url ?? '/'), '?')[0],
  });

  if (monitor.metrics) app.use(requestMetrics(monitor.metrics));
  mountSite(app, site);
  images.mount(app);
  mountArticles(app, site, images, services);

  app.onError((error, c) => {
    monitor.bug(error);
    return errorPage(c, site, { failure: 'bug' });
  });
  return getRequestListener(app.fetch, {
    hostname: 'localhost',
    // For a request so malformed that it never reaches Hono, or a bug in the error page itself.
    errorHandler: (error) => respond(error instanceof RequestError ? 400 : 500, null),
  });
}
