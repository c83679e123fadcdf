const REFUSALS = ['challenge', 'firewall', 'bare-403', 'rate-limit'] as const;
const UPSTREAM_ERRORS = [
  'unreachable',
  'timeout',
  'server-error',
  'broken',
  'too-large',
  'query-rejected',
  'query-failed',
  // A Friend Link's key or a request for WebP may have caused the error, so no circuit breaker counts it.
  'option-failed',
] as const;
const CLEAR_ABSENCES = ['missing', 'deleted', 'withheld', 'dead-link', 'no-such-file'] as const;
/** The response holds nothing that we can use, but does not prove that the thing is gone. */
const UNCLEAR_ABSENCES = ['unrecognized', 'not-a-post'] as const;

type OwnLimit = 'client-limit' | 'image-limit' | 'allowance-spent' | 'busy' | 'too-heavy' | 'blocked' | 'blocked-image';
type BadRequest =
  'not-a-url' | 'other-site' | 'account-page' | 'foreign-short-link' | 'overlong' | 'unknown-format' | 'wrong-method';
export type Absence = (typeof CLEAR_ABSENCES)[number] | (typeof UNCLEAR_ABSENCES)[number];

export type FailureKind =
  (typeof REFUSALS)[number] | (typeof UPSTREAM_ERRORS)[number] | OwnLimit | BadRequest | Absence | 'bug';

/** Why no feed gave a post that the API had failed to give. */
export type FeedMiss = 'no-feed' | 'not-in-feed' | 'feed-failed';

/** An expected failure. It is returned, not thrown, so that a page can render it. */
export interface Failure<Kind extends FailureKind = FailureKind> {
  failure: Kind;
  /** When trying again makes sense, in Unix milliseconds. */
  retryAt?: number;
  /** An HTTP status or an error code, for the operator. Never untrusted text. */
  detail?: string;
  feedMiss?: FeedMiss;
}

const PUBLISHED_KINDS: Partial<Record<FailureKind, FailureKind>> = {
  'bare-403': 'firewall',
  'option-failed': 'broken',
  unrecognized: 'missing',
};

/** The kind to store, or to use as a metric's label. Older replicas and existing dashboards know fewer kinds. */
export function publishedKind({ failure }: Failure): FailureKind {
  return PUBLISHED_KINDS[failure] ?? failure;
}

export function isFailure(result: object): result is Failure {
  return 'failure' in result;
}

/** The service works, but does not give the thing: a "not found" of any kind. */
export function isAbsence(failure: Failure): boolean {
  return isClearAbsence(failure) || isOneOf(UNCLEAR_ABSENCES, failure);
}

/** The service says, in a form that we know, that the thing is not there. Only this removes a cached copy. */
export function isClearAbsence(failure: Failure): boolean {
  return isOneOf(CLEAR_ABSENCES, failure);
}

/** The post existed, and Medium has removed it. */
export function isGone({ failure }: Failure): boolean {
  return failure === 'deleted' || failure === 'withheld';
}

/** The service is blocking or rate-limiting this instance. */
export function isRefusal(failure: Failure): boolean {
  return isOneOf(REFUSALS, failure);
}

/** The service refused or gave no usable response, as opposed to a "not found" or one of our own limits. */
export function isServiceFailure(failure: Failure): boolean {
  return isRefusal(failure) || isOneOf(UPSTREAM_ERRORS, failure);
}

/** This instance itself turned the request away, so the failure says nothing about the service or the thing. */
export function isOwnLimit(failure: Failure): boolean {
  return !isServiceFailure(failure) && !isAbsence(failure);
}

function isOneOf(kinds: readonly FailureKind[], { failure }: Failure): boolean {
  return kinds.includes(failure);
}
