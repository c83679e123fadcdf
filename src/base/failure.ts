const REFUSALS = ['challenge', 'firewall', 'rate-limit'] as const;
const ABSENCES = ['missing', 'deleted', 'withheld', 'dead-link', 'not-a-post', 'no-such-file'] as const;
const BREAKDOWNS = [
  'unreachable',
  'timeout',
  'server-error',
  'broken',
  'too-large',
  'query-rejected',
  'query-failed',
] as const;

type OwnLimit = 'client-limit' | 'image-limit' | 'allowance-spent' | 'busy' | 'too-heavy' | 'blocked';
type BadRequest = 'account-page' | 'overlong' | 'unknown-format' | 'wrong-method';
export type Absence = (typeof ABSENCES)[number];

export type FailureKind =
  (typeof REFUSALS)[number] | (typeof BREAKDOWNS)[number] | OwnLimit | BadRequest | Absence | 'bug';

/** An expected failure. It is returned, not thrown, so that a page can draw it. */
export interface Failure<Kind extends FailureKind = FailureKind> {
  failure: Kind;
  /** When trying again makes sense, in Unix milliseconds. */
  retryAt?: number;
  /** The next request will be put in another way, and is worth sending at once. */
  canRetry?: boolean;
  /** A status or an error code, for the operator. Never a stranger's text. */
  detail?: string;
}

export function failed(result: object): result is Failure {
  return 'failure' in result;
}

/** The service works, and says that the thing is not there. */
export function isAbsence({ failure }: Failure): boolean {
  return ABSENCES.some((absence) => absence === failure);
}

/** It was there once, and Medium has taken it away. */
export function isGone({ failure }: Failure): boolean {
  return failure === 'deleted' || failure === 'withheld';
}

/** The service has told this instance to go away. */
export function isRefusal({ failure }: Failure): boolean {
  return REFUSALS.some((refusal) => refusal === failure);
}

/** The service gave no answer that is of use. */
export function isBreakdown({ failure }: Failure): boolean {
  return BREAKDOWNS.some((breakdown) => breakdown === failure);
}
