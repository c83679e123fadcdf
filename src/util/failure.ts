const REFUSALS = ['challenge', 'firewall', 'rate-limit'] as const;
const ABSENCES = ['missing', 'deleted', 'withheld', 'dead-link', 'not-a-post', 'no-such-file'] as const;
const UPSTREAM_ERRORS = [
  'unreachable',
  'timeout',
  'server-error',
  'broken',
  'too-large',
  'query-rejected',
  'query-failed',
] as const;

type OwnLimit = 'client-limit' | 'image-limit' | 'allowance-spent' | 'busy' | 'too-heavy' | 'blocked' | 'blocked-image';
type BadRequest = 'account-page' | 'foreign-short-link' | 'overlong' | 'unknown-format' | 'wrong-method';
export type Absence = (typeof ABSENCES)[number];

export type FailureKind =
  (typeof REFUSALS)[number] | (typeof UPSTREAM_ERRORS)[number] | OwnLimit | BadRequest | Absence | 'bug';

/** An expected failure. It is returned, not thrown, so that a page can render it. */
export interface Failure<Kind extends FailureKind = FailureKind> {
  failure: Kind;
  /** When trying again makes sense, in Unix milliseconds. */
  retryAt?: number;
  /** The next request will be a different one, so retrying at once makes sense. */
  canRetry?: boolean;
  /** The response is not in a form that we know. Alone, it neither removes a cached copy nor opens a circuit breaker. */
  isAmbiguous?: boolean;
  /** An HTTP status or an error code, for the operator. Never untrusted text. */
  detail?: string;
}

export function isFailure(result: object): result is Failure {
  return 'failure' in result;
}

/** The service works, and says that the thing is not there. */
export function isAbsence({ failure }: Failure): boolean {
  return ABSENCES.some((absence) => absence === failure);
}

/** The post existed, and Medium has removed it. */
export function isGone({ failure }: Failure): boolean {
  return failure === 'deleted' || failure === 'withheld';
}

/** The service is blocking or rate-limiting this instance. */
export function isRefusal({ failure }: Failure): boolean {
  return REFUSALS.some((refusal) => refusal === failure);
}

/** The service gave no usable response. */
export function isUpstreamError({ failure }: Failure): boolean {
  return UPSTREAM_ERRORS.some((breakdown) => breakdown === failure);
}

/** The service is to blame, and not one of this instance's own limits. */
export function isServiceFailure(failure: Failure): boolean {
  return isRefusal(failure) || isUpstreamError(failure);
}
