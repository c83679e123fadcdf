import type { MiddlewareHandler } from 'hono';
import { routePath } from 'hono/route';
import type { Metrics } from '../../monitor/metrics.ts';
import { SECOND } from '../../util/units.ts';

export function requestMetrics(metrics: Metrics): MiddlewareHandler {
  return async (c, next) => {
    const startedAt = performance.now();
    await next();
    const route = routeLabel(routePath(c));
    metrics.requests.inc({ route, status: c.res.status });
    metrics.latency.observe({ route }, (performance.now() - startedAt) / SECOND);
  };
}

/** Both image routes have one label, so that existing dashboards go on counting every image. */
function routeLabel(route: string): string {
  return route.endsWith('*') ? 'article' : route.replace('/_/webp/', '/_/image/');
}
