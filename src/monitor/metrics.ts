import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';

/** Every label comes from a fixed list, so nothing names a post or a reader. */
export class Metrics {
  readonly registry = new Registry();

  readonly #requests = this.#counter('requests_total', 'Requests answered', ['route', 'status']);
  readonly #lookups = this.#counter('cache_lookups_total', 'Look-ups in the caches', ['cache', 'result']);
  readonly #upstream = this.#counter('upstream_requests_total', 'Requests to Medium and GitHub', [
    'service',
    'outcome',
  ]);
  readonly #diskErrors = this.#counter('disk_errors_total', 'Failed reads and writes in CACHE_DIR', []);
  readonly #latency = new Histogram({
    name: 'offprint_request_duration_seconds',
    help: 'Time to answer a request',
    labelNames: ['route'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10],
    registers: [this.registry],
  });

  readonly #breakers = new Map<string, () => number>();

  constructor() {
    const openSeconds: Gauge = new Gauge({
      name: 'offprint_pause_seconds',
      help: 'Time until an open circuit breaker lets a request through',
      labelNames: ['service'],
      registers: [this.registry],
      collect: () => {
        for (const [service, read] of this.#breakers) openSeconds.set({ service }, read());
      },
    });
    collectDefaultMetrics({ register: this.registry, prefix: 'offprint_' });
  }

  /** `read` is called at each scrape. */
  watch(name: string, help: string, read: () => number): void {
    new Gauge({
      name: `offprint_${name}`,
      help,
      registers: [this.registry],
      collect() {
        this.set(read());
      },
    });
  }

  /** `read` returns the seconds until that service's circuit breaker lets a request through. */
  watchBreaker(service: string, read: () => number): void {
    this.#breakers.set(service, read);
  }

  countDiskError(): void {
    this.#diskErrors.inc();
  }

  countRequest(route: string, status: number, seconds: number): void {
    this.#requests.inc({ route, status });
    this.#latency.observe({ route }, seconds);
  }

  countLookup(cache: string, result: 'hit' | 'stale' | 'miss'): void {
    this.#lookups.inc({ cache, result });
  }

  countUpstream(service: string, outcome: string): void {
    this.#upstream.inc({ service, outcome });
  }

  #counter(name: string, help: string, labelNames: string[]): Counter {
    return new Counter({ name: `offprint_${name}`, help, labelNames, registers: [this.registry] });
  }
}
