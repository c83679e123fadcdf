import { type Agent, type buildConnector, type Dispatcher, EnvHttpProxyAgent } from 'undici';
import type { Config } from '../config/settings.ts';

/** Connections to the services, each through the proxy that the settings name for its scheme. */
export class Connections {
  readonly #plain: Dispatcher;
  readonly #secure: Dispatcher;

  constructor({ HTTP_PROXY, HTTPS_PROXY, ALL_PROXY, NO_PROXY = '' }: Config, options: Agent.Options) {
    const { autoSelectFamily, autoSelectFamilyAttemptTimeout } = options;
    // undici's type demands a port here, though it takes the port from the proxy's URL.
    const socketOptions = { autoSelectFamily, autoSelectFamilyAttemptTimeout } as buildConnector.BuildOptions;
    const through = (proxy = ''): Dispatcher =>
      new EnvHttpProxyAgent({
        ...options,
        ...credentialsOf(proxy),
        // Despite its name, this holds the socket options for an HTTP proxy. For SOCKS it would turn on TLS.
        proxyTls: proxy.startsWith('http') ? socketOptions : undefined,
        httpProxy: proxy,
        httpsProxy: '',
        noProxy: NO_PROXY,
      });
    this.#plain = through(HTTP_PROXY ?? ALL_PROXY);
    this.#secure = through(HTTPS_PROXY ?? HTTP_PROXY ?? ALL_PROXY);
  }

  to({ protocol }: URL): Dispatcher {
    return protocol === 'https:' ? this.#secure : this.#plain;
  }

  async close(): Promise<void> {
    await Promise.all([this.#plain.destroy(), this.#secure.destroy()]);
  }
}

/** From the proxy URL alone, undici would not decode SOCKS credentials, and would drop a user with no password. */
function credentialsOf(proxy: string): { username?: string; password?: string; token?: string } {
  const url = URL.parse(proxy);
  if (!url?.username) return {};
  const username = decodeURIComponent(url.username);
  const password = decodeURIComponent(url.password);
  return { username, password, token: `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}` };
}
