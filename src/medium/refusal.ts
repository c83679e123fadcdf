import type { Failure } from '../base/failure.ts';
import { type Head, header, mediaType, retryAtOf } from '../upstream/answer.ts';

/** How Medium's bot protection has turned us away, if it has. `expectsData` rules out a page as a good answer. */
export function refusalIn(answer: Head & { body?: Buffer }, expectsData = false): Failure | undefined {
  const { status } = answer;
  const refusal = (failure: Failure['failure']): Failure => ({
    failure,
    retryAt: retryAtOf(answer),
    detail: `HTTP ${status}`,
  });
  if (header(answer, 'cf-mitigated') === 'challenge') return refusal('challenge');
  if (status === 429) return refusal('rate-limit');

  const isPageInstead = mediaType(answer) === 'text/html' && (status === 503 || (status === 200 && expectsData));
  if (status === 401 || status === 403 || isPageInstead) {
    return refusal(/Just a moment|cf-chl/.test(answer.body?.toString() ?? '') ? 'challenge' : 'firewall');
  }
  return status === 503 && retryAtOf(answer) ? refusal('rate-limit') : undefined;
}
