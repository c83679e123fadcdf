/** Lets concurrent callers with the same key share one run of the work. None of them can cancel it. */
export class SingleFlight<T> {
  readonly #running = new Map<string, { result?: Promise<T> }>();

  has(key: string): boolean {
    return this.#running.has(key);
  }

  join(key: string, work: () => Promise<T>): Promise<T> {
    const flight = this.#running.get(key) ?? {};
    this.#running.set(key, flight);
    flight.result ??= work().finally(() => {
      this.#running.delete(key);
      // V8 can hold on to a deleted Map entry until a full garbage collection. Emptying it frees a large result sooner.
      flight.result = undefined;
    });
    return flight.result;
  }
}
