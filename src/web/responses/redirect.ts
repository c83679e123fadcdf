import type { Site } from '../site.ts';
import { NO_STORE, NOINDEX } from './headers.ts';
import { respond } from './respond.ts';

/** `path` is always one that we built, so no redirect leaves the instance. */
export function redirect(site: Site, path: string): Response {
  return respond(302, null, NOINDEX, NO_STORE, { location: site.base + path });
}
