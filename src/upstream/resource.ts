import type { Dependencies } from '../cache/dependencies.ts';
import type { Namespace } from '../cache/namespaces.ts';
import type { Entry } from '../cache/policy.ts';
import type { Failure } from '../util/failure.ts';
import { DAY } from '../util/units.ts';
import type { Client } from './rate-limiter.ts';
import type { ServiceName } from './service.ts';

/** The TTL of things that never change, but can be removed. */
export const IMMUTABLE_TTL_MS = 30 * DAY;

/** The rank of a complete response from a service, and of one that says that something is gone. */
export const TOP_RANK = 10;
/** The rank of a response that has nothing to show, such as a post with no text. */
export const EMPTY_RANK = 0;

/** Declares a kind of thing that is fetched from a service and cached. */
export interface Resource<Request, Value extends object> {
  /** With `key`, this identifies what users have stored. Neither may change. */
  namespace: Namespace;
  key(request: Request): string;
  service: ServiceName;
  /** Sends one request, with no cache and no limits. `cached` is the stale copy, for a conditional request. */
  fetch(request: Request, cached?: Value): Promise<Value | Failure>;

  /** In place of CACHE_TTL_SECONDS. */
  ttlMs?: number;
  /** How long a "not found" is believed. By default, ten minutes. */
  notFoundTtlMs?: number;
  /** A shorter TTL for some values. */
  maxTtlOf?(value: Value): number;
  /** Below TOP_RANK for a value that must not replace a complete one. */
  rankOf?(value: Value): number;
  /** What the circuit breaker counts as one thing. By default, the key. */
  subject?(request: Request): string;
  /** Whether to back off after a failure even if there is no stale copy to serve meanwhile. */
  alwaysBacksOff?(request: Request): boolean;
  /** Wait for every revalidation, instead of serving the stale value meanwhile. */
  alwaysWaits?: boolean;
  /** Whether other keys hold copies that a "not found" for this one must take along. */
  hasRelatedCopies?(request: Request): Promise<boolean>;
  /** Replaces a response's value, or its "not found", before it is cached. */
  beforeCaching?(request: Request, entry: Entry<Value | Failure>): Promise<Value | Failure>;
}

export interface ReadContext {
  client: Client;
  /** Collects the entries that were read. */
  dependencies?: Dependencies;
  /** The service has just failed in this way, so no request is sent. */
  knownFailure?: Failure;
}

export interface ReadResult<Value> extends Entry<Value | Failure> {
  /** Identifies the cached entry within this process. */
  revision?: number;
  /** Set if `value` is stale and could not be revalidated. */
  error?: Failure;
}
