import type { CacheRules } from '../cache/cache.ts';
import type { Entry } from '../cache/policy.ts';
import type { Failure } from '../util/failure.ts';
import type { ServiceName } from './service.ts';

/** The rank of a complete response from a service, and of one that says that something is gone. */
export const TOP_RANK = 10;
/** The rank of a response that has nothing to show, such as a post with no text. */
export const EMPTY_RANK = 0;

/** Declares a kind of thing that is fetched from a service and cached. Without `rankOf`, every value has TOP_RANK. */
export interface Resource<Request, Value extends object> extends CacheRules<Value> {
  /** With the namespace, this identifies what users have stored, so it must not change. */
  key(request: Request): string;
  service: ServiceName;
  /** By default every value is. */
  isCacheable?(value: Value): boolean;
  /** Asks the service, with no cache and no limits. `cached` is the stale copy, for a conditional request. */
  fetch(request: Request, cached?: Value): Promise<Value | Failure>;
}

export interface ReadResult<Value> extends Entry<Value | Failure> {
  /** Set if `value` is stale and could not be revalidated. */
  error?: Failure;
  /** Until when a page that is made from this result may be given to other readers. */
  validUntil: number;
}
