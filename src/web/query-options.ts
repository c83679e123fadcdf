import { percentEncode } from '../url/parts.ts';
import type { Context } from './context.ts';

/** Our own query parameters, beside whatever a Medium URL brings. */
export interface Options {
  showsFrames: boolean;
  format?: string;
}

export function parseQueryOptions(c: Context): Options {
  return { showsFrames: c.req.query('embeds') === '1', format: c.req.query('format') || undefined };
}

/** Serialises the options, to carry them over a redirect. */
export function toQueryParams({ showsFrames, format }: Options): string[] {
  return [...(showsFrames ? ['embeds=1'] : []), ...(format ? [`format=${percentEncode(format)}`] : [])];
}
