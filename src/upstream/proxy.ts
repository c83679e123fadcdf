import { type Agent, type Dispatcher, EnvHttpProxyAgent } from 'undici';
import type { Config } from '../config.ts';

export function dispatcherFor(config: Config, options: Agent.Options): Dispatcher {
  return new EnvHttpProxyAgent({
    ...options,
    httpProxy: config.HTTP_PROXY ?? '',
    httpsProxy: config.HTTPS_PROXY ?? '',
    noProxy: config.NO_PROXY ?? '',
  });
}
