import { Queue } from '../base/queue.ts';
import { SECOND } from '../base/units.ts';
import { Cache, type Storage } from '../store/cache.ts';
import type { Allowance } from './allowance.ts';
import type { Http } from './http.ts';
import { Pause } from './pause.ts';
import { SERVICES, Service, type ServiceName } from './service.ts';
import { type Kind, Source } from './source.ts';

/** Gives each kind of thing its service and its cache. */
export class Upstream {
  readonly #services = new Map<ServiceName, Service>();

  constructor(
    readonly http: Http,
    private readonly storage: Storage,
    private readonly allowance: Allowance,
  ) {}

  source<Question, Value extends object>(kind: Kind<Question, Value>): Source<Question, Value> {
    return new Source(kind, this.service(kind.service), new Cache(kind.name, this.storage));
  }

  service(name: ServiceName): Service {
    const service = this.#services.get(name) ?? this.#newService(name);
    this.#services.set(name, service);
    return service;
  }

  #newService(name: ServiceName): Service {
    const { stores, monitor } = this.storage;
    const { atOnce, isCounted, breakdownsAllowed } = SERVICES[name];
    const queue = new Queue({ running: atOnce, waiting: 256, maxWaitMs: this.http.timeoutMs });
    const pause = new Pause(name, stores, breakdownsAllowed);
    monitor.metrics?.watchPause(name, () =>
      Math.max(0, Math.ceil(((pause.reason?.retryAt ?? 0) - Date.now()) / SECOND)),
    );
    return new Service(name, pause, queue, isCounted ? this.allowance : undefined, monitor);
  }
}
