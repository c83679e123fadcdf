import type { Gauge } from 'prom-client';
import type { CacheOptions } from '../cache/cache.ts';
import { type Config, DEFAULT_USER_AGENT } from '../config/settings.ts';
import { Queue } from '../util/queue.ts';
import { SECOND } from '../util/units.ts';
import { CachedResource } from './cached-resource.ts';
import { CircuitBreaker } from './circuit-breaker.ts';
import type { HttpClient } from './http.ts';
import type { Limiters } from './limits.ts';
import type { Resource } from './resource.ts';
import { SERVICE_POLICIES, Service, type ServiceName } from './service.ts';

export interface UpstreamOptions {
  config: Config;
  http: HttpClient;
  caches: CacheOptions;
  limiters: Limiters;
  /** A command waits for a revalidation, where a server serves the stale copy meanwhile. */
  waitsForRevalidation: boolean;
}

/** Connects each resource to its service and its cache. */
export class Upstream {
  readonly #services = new Map<ServiceName, Service>();

  constructor(readonly options: UpstreamOptions) {
    const help = 'Time until an open circuit breaker lets a request through';
    options.caches.monitor.metrics?.addGauge('pause_seconds', help, (gauge) => this.#measureBreakers(gauge), [
      'service',
    ]);
  }

  cached<Request, Value extends object>(resource: Resource<Request, Value>): CachedResource<Request, Value> {
    const { caches, waitsForRevalidation } = this.options;
    return new CachedResource(resource, this.service(resource.service), caches, waitsForRevalidation);
  }

  service(name: ServiceName): Service {
    const service = this.#services.get(name) ?? this.#createService(name);
    this.#services.set(name, service);
    return service;
  }

  #createService(name: ServiceName): Service {
    const { config, http, caches, limiters } = this.options;
    const { concurrency, limit } = SERVICE_POLICIES[name];
    const queue = new Queue({ running: concurrency, waiting: 256, maxWaitMs: http.timeoutMs });
    const breaker = createBreaker(name, config, caches.backends);
    return new Service(name, breaker, queue, limit && limiters[limit], caches.monitor);
  }

  #measureBreakers(gauge: Gauge): void {
    for (const [service, { breaker }] of this.#services) {
      const retryAt = breaker.openFailure?.retryAt;
      gauge.set({ service }, retryAt ? Math.ceil((retryAt - Date.now()) / SECOND) : 0);
    }
  }
}

export function createBreaker(name: ServiceName, config: Config, backends: CacheOptions['backends']): CircuitBreaker {
  return new CircuitBreaker({
    storageKey: breakerKey(name, config),
    backends,
    failureThreshold: SERVICE_POLICIES[name].failureThreshold,
  });
}

/** A refusal applies to one outbound IP, token and User-Agent. With the default settings, every release has this key. */
function breakerKey(name: ServiceName, config: Config): string {
  const proxy = config.HTTPS_PROXY ?? config.HTTP_PROXY ?? config.ALL_PROXY;
  const token = name === 'github-api' && config.GITHUB_PERSONAL_ACCESS_TOKEN;
  const userAgent = config.USER_AGENT !== DEFAULT_USER_AGENT && config.USER_AGENT;
  return [name, proxy, proxy && config.NO_PROXY, token, userAgent].filter(Boolean).join(' ');
}
