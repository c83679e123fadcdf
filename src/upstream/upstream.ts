import { Cache, type CacheOptions } from '../cache/cache.ts';
import { Queue } from '../util/queue.ts';
import { SECOND } from '../util/units.ts';
import { CachedResource, type Resource } from './cached-resource.ts';
import { CircuitBreaker } from './circuit-breaker.ts';
import type { HttpClient } from './http.ts';
import type { RateLimiter } from './rate-limiter.ts';
import { SERVICES, Service, type ServiceName } from './service.ts';

/** Gives each kind of thing its service and its cache. */
export class Upstream {
  readonly #services = new Map<ServiceName, Service>();

  constructor(
    readonly http: HttpClient,
    private readonly storage: CacheOptions,
    private readonly allowance: RateLimiter,
  ) {}

  source<Request, Value extends object>(kind: Resource<Request, Value>): CachedResource<Request, Value> {
    return new CachedResource(kind, this.service(kind.service), new Cache(kind.name, this.storage));
  }

  service(name: ServiceName): Service {
    const service = this.#services.get(name) ?? this.#newService(name);
    this.#services.set(name, service);
    return service;
  }

  #newService(name: ServiceName): Service {
    const { backends, monitor } = this.storage;
    const { concurrency, isRateLimited, breakdownsAllowed } = SERVICES[name];
    const queue = new Queue({ running: concurrency, waiting: 256, maxWaitMs: this.http.timeoutMs });
    const pause = new CircuitBreaker(name, backends, breakdownsAllowed);
    monitor.metrics?.watchBreaker(name, () =>
      Math.max(0, Math.ceil(((pause.reason?.retryAt ?? 0) - Date.now()) / SECOND)),
    );
    return new Service(name, pause, queue, isRateLimited ? this.allowance : undefined, monitor);
  }
}
