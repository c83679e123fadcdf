import type { SiteInfo } from '../../views/layout.tsx';
import type { Config } from '../config/settings.ts';
import { Assets } from './assets.ts';
import type { Context } from './context.ts';
import { NO_STORE, NOINDEX } from './responses/headers.ts';

/** The instance's public URL, base path and static assets. */
export class Site {
  readonly base: string;
  readonly assets = new Assets();
  readonly info: SiteInfo;

  constructor(readonly config: Config) {
    const url = config.APP_DOMAIN;
    this.base = url ? new URL(url).pathname.replace(/\/$/, '') : '';
    this.info = {
      base: this.base,
      url,
      operatorNote: config.OPERATOR_NOTE,
      showsPreviews: config.EMBED_PREVIEWS === 1,
      stylesheet: this.assetPath(this.assets.stylesheet),
      textFont: this.assetPath(this.assets.textFont),
      icon: this.assetPath(this.assets.icon),
    };
  }

  /** The path and query without the base path, exactly as they were sent: Hono's own URL is normalised. */
  requestedUrl(c: Context): string {
    return this.stripBasePath(c.env?.incoming.url ?? c.req.url.replace(/^https?:\/\/[^/]+/, ''));
  }

  /** `path` is always one that we built, so no redirect leaves the instance. */
  redirect(c: Context, path: string): Response {
    for (const [name, value] of Object.entries({ ...NOINDEX, ...NO_STORE })) c.header(name, value);
    return c.redirect(this.base + path);
  }

  assetPath(name: string): string {
    return `${this.base}/_/assets/${name}`;
  }

  /** Without APP_DOMAIN the URL comes from the request, and may only be used in that request's response. */
  publicUrl(c: Context): string {
    if (this.config.APP_DOMAIN) return this.config.APP_DOMAIN;
    const scheme = c.req.header('x-forwarded-proto')?.includes('https') ? 'https' : 'http';
    const host = c.req.header('host') ?? '';
    const isPlausible = /^(?:[\w.-]+|\[[0-9a-f:.]+\])(?::\d+)?$/i.test(host);
    return `${scheme}://${isPlausible ? host : 'localhost'}`;
  }

  /** A reverse proxy may have removed the base path already. */
  stripBasePath(requested: string): string {
    if (!this.base || !requested.startsWith(this.base)) return requested;
    const rest = requested.slice(this.base.length);
    if (rest.startsWith('/')) return rest;
    return rest === '' || rest.startsWith('?') ? `/${rest}` : requested;
  }
}
