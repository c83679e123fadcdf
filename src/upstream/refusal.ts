import type { Failure } from '../util/failure.ts';
import { header, mediaType, parseRetryAfter, type ResponseHead } from './response.ts';

/**
 * Recognises Medium's bot protection and rate limit. With `expectsData`, an HTML page with status 200 is a refusal too.
 */
export function detectRefusal(response: ResponseHead & { body?: Buffer }, expectsData = false): Failure | undefined {
  const { status } = response;
  const refusal = (failure: Failure['failure']): Failure => ({
    failure,
    retryAt: parseRetryAfter(response),
    detail: `HTTP ${status}`,
  });
  if (header(response, 'cf-mitigated') === 'challenge') return refusal('challenge');
  if (status === 429) return refusal('rate-limit');

  const isPageInstead = mediaType(response) === 'text/html' && (status === 503 || (status === 200 && expectsData));
  if (status === 401 || status === 403 || isPageInstead) {
    return refusal(/Just a moment|cf-chl/.test(response.body?.toString() ?? '') ? 'challenge' : 'firewall');
  }
  return status === 503 && parseRetryAfter(response) ? refusal('rate-limit') : undefined;
}
