import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';

/** Every label comes from a fixed list, so nothing names a post or a reader. */
export class Metrics {
  readonly registry = new Registry();

  readonly requests = this.#counter('requests_total', 'Requests answered', ['route', 'status']);
  readonly lookups = this.#counter('cache_lookups_total', 'Look-ups in the caches', ['cache', 'result']);
  readonly upstream = this.#counter('upstream_requests_total', 'Requests to other services', ['service', 'outcome']);
  readonly diskErrors = this.#counter('disk_errors_total', 'Failed reads and writes in CACHE_DIR', []);
  readonly latency = new Histogram({
    name: 'offprint_request_duration_seconds',
    help: 'Time to answer a request',
    labelNames: ['route'],
    buckets: [0.001, 0.005, 0.025, 0.1, 0.25, 0.5, 1, 2.5, 5, 10],
    registers: [this.registry],
  });

  constructor() {
    collectDefaultMetrics({ register: this.registry, prefix: 'offprint_' });
  }

  /** `update` is called at each scrape. */
  addGauge(
    name: string,
    help: string,
    update: (gauge: Gauge) => void | Promise<void>,
    labelNames: string[] = [],
  ): void {
    const collect = async (): Promise<void> => update(gauge);
    const gauge = new Gauge({ name: `offprint_${name}`, help, labelNames, collect, registers: [this.registry] });
  }

  #counter<Label extends string>(name: string, help: string, labelNames: Label[]): Counter<Label> {
    return new Counter({ name: `offprint_${name}`, help, labelNames, registers: [this.registry] });
  }
}
