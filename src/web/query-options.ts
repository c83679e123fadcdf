/** Our own query parameters, beside whatever a Medium URL brings. */
export interface Options {
  showsFrames: boolean;
  format?: string;
}

const DEFAULTS: Options = { showsFrames: false };

export function parseQueryOptions(url: string): Options {
  const at = url.indexOf('?');
  if (at < 0) return DEFAULTS;
  const query = new URLSearchParams(url.slice(at));
  return { showsFrames: query.get('embeds') === '1', format: query.get('format') || undefined };
}

/** Serialises the options, to carry them over a redirect. */
export function toQueryParams({ showsFrames, format }: Options): string[] {
  return [...(showsFrames ? ['embeds=1'] : []), ...(format ? [`format=${encodeURIComponent(format)}`] : [])];
}
