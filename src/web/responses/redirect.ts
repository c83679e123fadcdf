import type { Site } from '../site.ts';
import { NO_STORE, NOINDEX } from './headers.ts';

/** `path` is always one that we built, so no redirect leaves the instance. */
export function redirect(site: Site, path: string): Response {
  return new Response(null, { status: 302, headers: { ...NOINDEX, ...NO_STORE, location: site.base + path } });
}
