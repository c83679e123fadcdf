import type { Failure } from '../util/failure.ts';
import { DAY, SECOND } from '../util/units.ts';

export interface HttpResponse<Body = Buffer> {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  body: Body;
}

export type ResponseHead = Omit<HttpResponse, 'body'>;

export function header({ headers }: ResponseHead, name: string): string {
  const value = headers[name];
  return (Array.isArray(value) ? value[0] : value) ?? '';
}

export function mediaType(head: ResponseHead): string {
  return header(head, 'content-type').replace(/;.*/, '').trim().toLowerCase();
}

export function redirectTarget(head: ResponseHead, from: string): URL | undefined {
  const location = head.status >= 300 && head.status < 400 && header(head, 'location');
  return (location && URL.parse(location, from)) || undefined;
}

/** `Retry-After` holds either seconds or a date. */
export function parseRetryAfter(head: ResponseHead): number | undefined {
  const text = header(head, 'retry-after').trim();
  return clampRetryAt(/^\d+$/.test(text) ? Date.now() + Number(text) * SECOND : Date.parse(text));
}

/** Caps the wait at a day, so that one wrong header cannot stop the instance's requests for good. */
export function clampRetryAt(time: number): number | undefined {
  return time > Date.now() ? Math.min(time, Date.now() + DAY) : undefined;
}

/** The failure for a status that the caller does not handle. */
export function unexpectedStatus({ status }: ResponseHead): Failure {
  return { failure: status >= 500 ? 'server-error' : 'broken', detail: `HTTP ${status}` };
}
