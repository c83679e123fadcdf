import { type Absence, type Failure, isServiceFailure } from '../util/failure.ts';
import { type HttpResponse, header, mediaType, parseRetryAfter, unexpectedStatus } from './response.ts';

const CHALLENGE_PAGE = /Just a moment|cf-chl/;
const BLOCK_PAGE = /Attention Required|you have been blocked/i;

/** Recognises Medium's bot protection and rate limit. With `expectsData`, an HTML page with status 200 is a refusal too. */
export function detectRefusal(response: HttpResponse, expectsData = false): Failure | undefined {
  const { status } = response;
  const details = { retryAt: parseRetryAfter(response), detail: `HTTP ${status}` };
  if (header(response, 'cf-mitigated') === 'challenge') return { failure: 'challenge', ...details };
  if (status === 429 || (status === 503 && details.retryAt)) return { failure: 'rate-limit', ...details };

  const isPageInstead = mediaType(response) === 'text/html' && (status === 503 || (status === 200 && expectsData));
  if (status !== 401 && status !== 403 && !isPageInstead) return undefined;
  const page = response.body.toString();
  if (CHALLENGE_PAGE.test(page)) return { failure: 'challenge', ...details };
  return { failure: BLOCK_PAGE.test(page) ? 'firewall' : 'bare-403', ...details };
}

/** Why a response from one of Medium's hosts is of no use. `absence` is what "not found" means on that host. */
export function failureOf(response: HttpResponse, absence: Absence, expectsData = false): Failure {
  if (response.status === 404 || response.status === 410) return { failure: absence };
  return detectRefusal(response, expectsData) ?? unexpectedStatus(response);
}

/**
 * For a request with an option that may itself be the fault: a Friend Link's key, or WebP. Only a challenge or a rate
 * limit is then known to be about the whole service. Any other fault will show in the request without the option.
 */
export function blameOption(failure: Failure): Failure {
  const isAboutService = failure.failure === 'challenge' || failure.failure === 'rate-limit';
  const mayBeTheOption = failure.failure === 'unrecognized' || (isServiceFailure(failure) && !isAboutService);
  return mayBeTheOption ? { failure: 'option-failed', detail: failure.detail ?? failure.failure } : failure;
}
