import { percentEncode } from '../url/parts.ts';
import type { Context } from './context.ts';

export function wantsFrames(c: Context): boolean {
  return c.req.query('embeds') === '1';
}

/** Our own query parameters, without those of a Medium URL, to carry over a redirect. */
export function ownParams(c: Context): string[] {
  const format = c.req.query('format');
  return [...(wantsFrames(c) ? ['embeds=1'] : []), ...(format ? [`format=${percentEncode(format)}`] : [])];
}
