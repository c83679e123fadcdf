import type { IncomingHttpHeaders } from 'node:http';
import type { SiteInfo } from '../../views/layout.tsx';
import type { Config } from '../config/settings.ts';
import { Assets } from './assets.ts';

/** Where the instance lives, and so what its paths are. */
export class Site {
  readonly base: string;
  readonly assets = new Assets();
  readonly info: SiteInfo;

  constructor(readonly config: Config) {
    const address = config.APP_DOMAIN;
    this.base = address ? new URL(address).pathname.replace(/\/$/, '') : '';
    this.info = {
      base: this.base,
      address,
      note: config.OPERATOR_NOTE,
      showsPreviews: config.EMBED_PREVIEWS === 1,
      stylesheet: this.assetPath(this.assets.stylesheet),
      icon: this.assetPath(this.assets.icon),
    };
  }

  assetPath(name: string): string {
    return `${this.base}/_/assets/${name}`;
  }

  /** The public address. Without APP_DOMAIN it comes from the request, and is good for that request's response alone. */
  addressFor({ host = '', 'x-forwarded-proto': scheme }: IncomingHttpHeaders): string {
    const isPlausible = /^(?:[\w.-]+|\[[0-9a-f:.]+\])(?::\d+)?$/i.test(host);
    return (
      this.config.APP_DOMAIN ?? `${scheme?.includes('https') ? 'https' : 'http'}://${isPlausible ? host : 'localhost'}`
    );
  }

  /** A request's path and query, less the sub-path. A reverse proxy may have taken that off already. */
  localPart(requested: string): string {
    if (!this.base || !requested.startsWith(this.base)) return requested;
    const rest = requested.slice(this.base.length);
    if (rest.startsWith('/')) return rest;
    return rest === '' || rest.startsWith('?') ? `/${rest}` : requested;
  }
}
