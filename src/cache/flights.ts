/** Work in progress, by key. Callers who want the same thing share one run, and none of them can cancel it. */
export class Flights<T> {
  readonly #running = new Map<string, Promise<T>>();

  has(key: string): boolean {
    return this.#running.has(key);
  }

  join(key: string, work: () => Promise<T>): Promise<T> {
    let flight = this.#running.get(key);
    if (!flight) {
      flight = work().finally(() => this.#running.delete(key));
      this.#running.set(key, flight);
    }
    return flight;
  }
}
