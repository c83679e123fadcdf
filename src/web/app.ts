import { Hono } from 'hono';
import type { Services } from '../services.ts';
import type { Env } from './context.ts';
import { requestMetrics } from './middleware/metrics.ts';
import { securityHeaders } from './middleware/security-headers.ts';
import { errorPage } from './responses/error.tsx';
import { articleRoutes } from './routes/articles.ts';
import { imageRoutes } from './routes/images.ts';
import { siteRoutes } from './routes/site.tsx';
import { Site } from './site.ts';

export function createApp(services: Services): Hono<Env> {
  const { config, monitor } = services;
  const site = new Site(config);
  // The path is not percent-decoded, because `*` would not match an encoded line break.
  const app = new Hono<Env>({ getPath: ({ url }) => site.stripBasePath(new URL(url).pathname) });

  if (monitor.metrics) app.use(requestMetrics(monitor.metrics));
  app.use(securityHeaders);

  app.route('/', siteRoutes(site, services));
  app.route('/', imageRoutes(site, services));
  // These come last, because they read any other path as a Medium URL.
  app.route('/', articleRoutes(site, services));
  app.all('*', (c) => errorPage(c, site, { failure: 'wrong-method' }));

  app.notFound((c) => errorPage(c, site, { failure: 'no-such-file' }));
  app.onError((error, c) => {
    monitor.bug(error);
    return errorPage(c, site, { failure: 'bug' });
  });
  return app;
}
