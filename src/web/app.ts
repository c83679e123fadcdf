import { Hono } from 'hono';
import type { Runtime } from '../runtime.ts';
import type { Env } from './context.ts';
import { Transfers } from './limits/transfers.ts';
import { requestMetrics } from './middleware/metrics.ts';
import { securityHeaders } from './middleware/security-headers.ts';
import { errorPage } from './responses/error.tsx';
import { articleRoutes } from './routes/articles.ts';
import { imageRoutes, imageSender } from './routes/images.ts';
import { siteRoutes } from './routes/site.tsx';
import { Site } from './site.ts';

const UNTRUSTED_PROXY =
  'X-Forwarded-For arrived and was ignored. Behind a reverse proxy, set TRUST_PROXY, or all readers share one limit.';

export function createApp(runtime: Runtime): Hono<Env> {
  const { config, monitor } = runtime;
  const site = new Site(config);
  // The path is not percent-decoded, because `*` would not match an encoded line break.
  const app = new Hono<Env>({ getPath: ({ url }) => withoutFinalSlash(site.stripBasePath(new URL(url).pathname)) });

  if (monitor.metrics) app.use(requestMetrics(monitor.metrics));
  app.use(securityHeaders);
  app.use(async (c, next) => {
    if (config.TRUST_PROXY === 0 && c.req.header('x-forwarded-for')) monitor.warn(UNTRUSTED_PROXY, {}, Infinity);
    await next();
  });

  const transfers = new Transfers(config);
  const sendImage = imageSender(site, runtime, transfers);
  app.route('/', siteRoutes(site, runtime));
  app.route('/', imageRoutes(sendImage));
  // These come last, because they read any other path as a Medium URL.
  app.route('/', articleRoutes(site, runtime, transfers, sendImage));
  app.all('*', (c) => errorPage(c, site, { failure: 'wrong-method' }));

  app.notFound((c) => errorPage(c, site, { failure: 'no-such-file' }));
  app.onError((error, c) => {
    monitor.bug(error);
    return errorPage(c, site, { failure: 'bug' });
  });
  return app;
}

function withoutFinalSlash(path: string): string {
  return path.length > 1 && path.endsWith('/') ? path.slice(0, -1) : path;
}
