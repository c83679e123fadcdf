import type { Failure } from '../util/failure.ts';
import { type HttpResponse, header, mediaType, parseRetryAfter } from './response.ts';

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
  // A bare 403 may be about the one thing that was requested.
  return { failure: 'firewall', isAmbiguous: !BLOCK_PAGE.test(page), ...details };
}
