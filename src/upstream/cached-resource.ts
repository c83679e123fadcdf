import type { Cache } from '../cache/cache.ts';
import { type Entry, isFresh } from '../cache/entry.ts';
import { type Failure, isAbsence, isFailure, isGone } from '../util/failure.ts';
import { SingleFlight } from '../util/single-flight.ts';
import { MINUTE } from '../util/units.ts';
import { type Client, INTERNAL_CLIENT } from './rate-limiter.ts';
import type { Service, ServiceName } from './service.ts';

/** A kind of thing that comes from outside. */
export interface Resource<Request, Value> {
  /** With `key`, this names what users have stored. Neither may change. */
  name: string;
  key(request: Request): string;
  service: ServiceName;
  /** One request, with no cache and no limits. `known` is the expired copy. */
  fetch(request: Request, known?: Value): Promise<Value | Failure>;
  /** How long each outcome is remembered. What is found lasts as the settings say, and is `Infinity` if it never changes. */
  lifetimes?: { found?: number; absent?: number; isFailure?: number };
  /** Marks a copy that could not be refreshed. */
  asKept?(value: Value): Value;
}

/** The steps of every fetch: kept copy, shared request, the client's allowance, the service, and keeping the outcome. */
export class CachedResource<Request, Value extends object> {
  readonly #singleFlight = new SingleFlight<Entry<Value | Failure>>();

  constructor(
    readonly kind: Resource<Request, Value>,
    readonly service: Service,
    readonly cache: Cache<Value | Failure>,
  ) {}

  async get(request: Request, client: Client = INTERNAL_CLIENT): Promise<Value | Failure> {
    const old = await this.kept(request);
    return (old && isFresh(old) ? old : await this.refresh(request, old, client)).value;
  }

  /** What there is without asking, fresh or not. */
  async kept(request: Request): Promise<Entry<Value | Failure> | undefined> {
    const key = this.kind.key(request);
    const old = await this.cache.get(key);
    const isRenewed = old && !isFresh(old) && !isFailure(old.value) && this.kind.lifetimes?.found === Infinity;
    return isRenewed ? this.cache.set(key, old.value) : old;
  }

  /** A new entry, or else `old`. The client is charged only where this call would be the cause of a request. */
  async refresh(
    request: Request,
    old: Entry<Value | Failure> | undefined,
    client: Client = INTERNAL_CLIENT,
  ): Promise<Entry<Value | Failure>> {
    const key = this.kind.key(request);
    const turnedAway = this.#singleFlight.has(key) ? undefined : await client.consume();
    if (turnedAway) return old ?? unkept(turnedAway);

    return this.#singleFlight.join(key, async () => {
      // Another request may have come and gone while this one waited for a store.
      const newer = this.cache.inMemory(key);
      if (newer && isFresh(newer)) return newer;
      const known = old && !isFailure(old.value) ? old.value : undefined;
      return this.#keep(key, await this.service.ask<Value>(key, () => this.kind.fetch(request, known), client), old);
    });
  }

  #keep(key: string, result: Value | Failure, old: Entry<Value | Failure> | undefined): Entry<Value | Failure> {
    const { cache, kind } = this;
    const { found = Infinity, absent = 10 * MINUTE, isFailure: briefly } = kind.lifetimes ?? {};
    if (!isFailure(result)) return found === Infinity ? cache.set(key, result) : cache.setBriefly(key, result, found);
    // An absence is kept as long as a copy would have been, or a feed or another replica could bring that copy back.
    if (isGone(result)) return cache.set(key, result, { freshMs: absent });
    if (isAbsence(result))
      return cache.set(key, result, { freshMs: absent, keepUntil: Math.max(old?.keepUntil ?? 0, Date.now() + absent) });
    // A failure with a time to retry is already being waited out.
    if (!old) return briefly && !result.retryAt ? cache.setBriefly(key, result, briefly) : unkept(result);
    if (!kind.asKept || isFailure(old.value)) return old;
    return cache.set(key, kind.asKept(old.value), { freshMs: untilRetry(result), keepUntil: old.keepUntil });
  }
}

/** How long a makeshift copy is served before its service is tried again. */
export function untilRetry({ retryAt = Infinity }: Failure): number {
  return Math.min(retryAt - Date.now(), MINUTE);
}

function unkept(failure: Failure): Entry<Failure> {
  return { value: failure, storedAt: Date.now(), freshUntil: 0, keepUntil: 0 };
}
