import querystring from 'node:querystring';

/** The parts of a URL. Unlike `new URL`, `splitUrl` accepts one that people or proxies have mangled. */
export interface UrlParts {
  /** In lower case; empty for a bare path. */
  host: string;
  /** Not yet percent-decoded. */
  segments: string[];
  query: string;
  fragment: string;
}

const SCHEME = /^https?:$/i;
const HOST = /^(?:[\w-]+\.)+[a-z]{2,}\.?(?::\d+)?$/i;

export function splitUrl(url: string): UrlParts {
  const [beforeFragment, fragment] = splitOnce(url, '#');
  const [path, query] = splitOnce(beforeFragment, '?');
  const segments: string[] = path.match(/[^/\\]+/g) ?? [];
  const hasScheme = SCHEME.test(segments[0] ?? '');
  if (hasScheme) segments.shift();
  const host = hasScheme || isHostName(segments[0] ?? '') ? segments.shift() : undefined;
  return { host: host?.toLowerCase().replace(/\.?(:\d+)?$/, '') ?? '', segments, query, fragment };
}

export function isHostName(text: string): boolean {
  return HOST.test(text);
}

export function splitOnce(text: string, separator: string): [before: string, after: string] {
  const at = text.indexOf(separator);
  return at < 0 ? [text, ''] : [text.slice(0, at), text.slice(at + 1)];
}

/** Unlike `decodeURIComponent`, this leaves a stray `%` alone. */
export function percentDecode(text: string): string {
  return text.includes('%') ? querystring.unescape(text) : text;
}

/** Unlike `encodeURIComponent`, this does not throw on a lone surrogate. */
export function percentEncode(text: string): string {
  return encodeURIComponent(text.toWellFormed());
}

export function withoutScheme(url: string): string {
  return url.replace(/^https?:\/\//, '');
}
