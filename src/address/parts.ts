import querystring from 'node:querystring';

/** An address, cut up. Unlike `URL`, this takes whatever people and proxies have made of one. */
export interface Parts {
  /** In lower case; empty for a bare path. */
  host: string;
  /** Not yet percent-decoded. */
  segments: string[];
  query: string;
  fragment: string;
}

const SCHEME = /^https?:$/i;
const HOST = /^(?:[\w-]+\.)+[a-z]{2,}\.?(?::\d+)?$/i;

export function partsOf(address: string): Parts {
  const [located, fragment] = cutAt(address, '#');
  const [path, query] = cutAt(located, '?');
  const segments: string[] = path.match(/[^/\\]+/g) ?? [];
  const hasScheme = SCHEME.test(segments[0] ?? '');
  if (hasScheme) segments.shift();
  const host = hasScheme || isHostName(segments[0] ?? '') ? segments.shift() : undefined;
  return { host: host?.toLowerCase().replace(/\.?(:\d+)?$/, '') ?? '', segments, query, fragment };
}

export function isHostName(text: string): boolean {
  return HOST.test(text);
}

export function cutAt(text: string, separator: string): [before: string, after: string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}

/** Percent-decodes, and leaves a stray `%` alone. */
export function decoded(text: string): string {
  return text.includes('%') ? querystring.unescape(text) : text;
}

/** Percent-encodes, and does not throw at half a surrogate pair. */
export function encoded(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}
