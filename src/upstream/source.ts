import { type Failure, failed, isAbsence, isGone } from '../base/failure.ts';
import { Flights } from '../base/flights.ts';
import { MINUTE } from '../base/units.ts';
import type { Cache } from '../store/cache.ts';
import { type Entry, isFresh } from '../store/entry.ts';
import { type Client, OURSELVES } from './allowance.ts';
import type { Service, ServiceName } from './service.ts';

/** A kind of thing that comes from outside. */
export interface Kind<Question, Value> {
  /** With `key`, this names what users have stored. Neither may change. */
  name: string;
  key(question: Question): string;
  service: ServiceName;
  /** One request, with no cache and no limits. `known` is the expired copy. */
  fetch(question: Question, known?: Value): Promise<Value | Failure>;
  /** How long each outcome is remembered. What is found lasts as the settings say, and is `Infinity` if it never changes. */
  lifetimes?: { found?: number; absent?: number; failed?: number };
  /** Marks a copy that could not be refreshed. */
  asKept?(value: Value): Value;
}

/** The steps of every fetch: kept copy, shared request, the client's allowance, the service, and keeping the outcome. */
export class Source<Question, Value extends object> {
  readonly #flights = new Flights<Entry<Value | Failure>>();

  constructor(
    readonly kind: Kind<Question, Value>,
    readonly service: Service,
    readonly cache: Cache<Value | Failure>,
  ) {}

  async get(question: Question, client: Client = OURSELVES): Promise<Value | Failure> {
    const old = await this.kept(question);
    return (old && isFresh(old) ? old : await this.refresh(question, old, client)).value;
  }

  /** What there is without asking, fresh or not. */
  async kept(question: Question): Promise<Entry<Value | Failure> | undefined> {
    const key = this.kind.key(question);
    const old = await this.cache.get(key);
    const isRenewed = old && !isFresh(old) && !failed(old.value) && this.kind.lifetimes?.found === Infinity;
    return isRenewed ? this.cache.set(key, old.value) : old;
  }

  /** A new entry, or else `old`. The client is charged only where this call would be the cause of a request. */
  async refresh(
    question: Question,
    old: Entry<Value | Failure> | undefined,
    client: Client = OURSELVES,
  ): Promise<Entry<Value | Failure>> {
    const key = this.kind.key(question);
    const turnedAway = this.#flights.has(key) ? undefined : await client.admit();
    if (turnedAway) return old ?? unkept(turnedAway);

    return this.#flights.join(key, async () => {
      // Another request may have come and gone while this one waited for a store.
      const newer = this.cache.inMemory(key);
      if (newer && isFresh(newer)) return newer;
      const known = old && !failed(old.value) ? old.value : undefined;
      return this.#keep(key, await this.service.ask<Value>(key, () => this.kind.fetch(question, known), client), old);
    });
  }

  #keep(key: string, result: Value | Failure, old: Entry<Value | Failure> | undefined): Entry<Value | Failure> {
    const { cache, kind } = this;
    const { found = Infinity, absent = 10 * MINUTE, failed: briefly } = kind.lifetimes ?? {};
    if (!failed(result)) return found === Infinity ? cache.set(key, result) : cache.setBriefly(key, result, found);
    // An absence is kept as long as a copy would have been, or a feed or another replica could bring that copy back.
    if (isGone(result)) return cache.set(key, result, { freshMs: absent });
    if (isAbsence(result))
      return cache.set(key, result, { freshMs: absent, keepUntil: Math.max(old?.keepUntil ?? 0, Date.now() + absent) });
    // A failure with a time to retry is already being waited out.
    if (!old) return briefly && !result.retryAt ? cache.setBriefly(key, result, briefly) : unkept(result);
    if (!kind.asKept || failed(old.value)) return old;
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
