import type { Readable } from 'node:stream';
import type { Failure } from '../base/failure.ts';
import { DAY, SECOND } from '../base/units.ts';

export interface Head {
  status: number;
  headers: Record<string, string | string[] | undefined>;
}

export interface Answer extends Head {
  body: Buffer;
}

export interface Stream extends Head {
  body: Readable;
}

export function header({ headers }: Head, name: string): string {
  const value = headers[name];
  return (Array.isArray(value) ? value[0] : value) ?? '';
}

export function mediaType(head: Head): string {
  return header(head, 'content-type').replace(/;.*/, '').trim().toLowerCase();
}

/** Where a redirect leads. */
export function locationOf(head: Head, from: string): URL | undefined {
  const location = head.status >= 300 && head.status < 400 && header(head, 'location');
  return (location && URL.parse(location, from)) || undefined;
}

/** The time that `Retry-After` names, in seconds or as a date. */
export function retryAtOf(head: Head): number | undefined {
  const text = header(head, 'retry-after').trim();
  return plausibleTime(/^\d+$/.test(text) ? Date.now() + Number(text) * SECOND : Date.parse(text));
}

/** One wrong header must not silence the instance for good. */
export function plausibleTime(time: number): number | undefined {
  return time > Date.now() ? Math.min(time, Date.now() + DAY) : undefined;
}

/** For a status that the caller has no better name for. */
export function unexpected({ status }: Head): Failure {
  return { failure: status >= 500 ? 'server-error' : 'broken', detail: `HTTP ${status}` };
}
