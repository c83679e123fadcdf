/** Our own query fields, beside whatever a Medium address brings. */
export interface Options {
  showsFrames: boolean;
  format?: string;
}

const DEFAULTS: Options = { showsFrames: false };

export function optionsIn(address: string): Options {
  const at = address.indexOf('?');
  if (at < 0) return DEFAULTS;
  const query = new URLSearchParams(address.slice(at));
  return { showsFrames: query.get('embeds') === '1', format: query.get('format') || undefined };
}

/** The same options as query fields, to carry them over a redirect. */
export function optionFields({ showsFrames, format }: Options): string[] {
  return [...(showsFrames ? ['embeds=1'] : []), ...(format ? [`format=${encodeURIComponent(format)}`] : [])];
}
