import type { IncomingHttpHeaders } from 'node:http';
import type { SiteInfo } from '../../views/layout.tsx';
import type { Config } from '../config/settings.ts';
import { Assets } from './assets.ts';
import type { Context } from './context.ts';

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
      note: config.OPERATOR_NOTE,
      showsPreviews: config.EMBED_PREVIEWS === 1,
      stylesheet: this.assetPath(this.assets.stylesheet),
      icon: this.assetPath(this.assets.icon),
    };
  }

  /** The path and query that the reader asked for, without the base path. */
  requestedUrl(c: Context): string {
    return this.stripBasePath(c.env.incoming.url ?? '/');
  }

  assetPath(name: string): string {
    return `${this.base}/_/assets/${name}`;
  }

  /** Without APP_DOMAIN the URL comes from the request, and may only be used in that request's response. */
  publicUrl({ host = '', 'x-forwarded-proto': scheme }: IncomingHttpHeaders): string {
    const isPlausible = /^(?:[\w.-]+|\[[0-9a-f:.]+\])(?::\d+)?$/i.test(host);
    return (
      this.config.APP_DOMAIN ?? `${scheme?.includes('https') ? 'https' : 'http'}://${isPlausible ? host : 'localhost'}`
    );
  }

  /** A reverse proxy may have removed the base path already. */
  stripBasePath(requested: string): string {
    if (!this.base || !requested.startsWith(this.base)) return requested;
    const rest = requested.slice(this.base.length);
    if (rest.startsWith('/')) return rest;
    return rest === '' || rest.startsWith('?') ? `/${rest}` : requested;
  }
}
