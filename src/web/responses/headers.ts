export type HeaderFields = Record<string, string>;

export const NOINDEX: HeaderFields = { 'x-robots-tag': 'noindex, nofollow' };
export const HTML: HeaderFields = { 'content-type': 'text/html; charset=utf-8' };

/** Without this, Cloudflare replaces text such as `git@github.com` with a script, which our policy then blocks. */
export const NO_TRANSFORM = 'no-transform';

export const CACHE_IMMUTABLE: HeaderFields = { 'cache-control': 'public, max-age=31536000, immutable' };
export const CACHE_BRIEFLY: HeaderFields = { 'cache-control': 'public, max-age=300' };
export const CACHE_ONE_DAY: HeaderFields = { 'cache-control': 'public, max-age=86400' };
/** For a response that depends on the request's Host header, and so must never reach another reader. */
export const CACHE_PRIVATE: HeaderFields = { 'cache-control': `private, no-cache, ${NO_TRANSFORM}` };
export const NO_STORE: HeaderFields = { 'cache-control': `no-store, ${NO_TRANSFORM}` };
