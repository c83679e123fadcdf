import { FRAME_ORIGIN } from '../article/embed.ts';

export type HeaderFields = Record<string, string>;

const POLICY = [
  "default-src 'none'",
  "style-src 'self'",
  "font-src 'self'",
  "img-src 'self'",
  "manifest-src 'self'",
  "form-action 'self'",
  "base-uri 'none'",
  "frame-ancestors 'none'",
].join('; ');

/** On every response. With these the browser itself keeps the promise of privacy. */
export const SECURITY_HEADERS: HeaderFields = {
  'content-security-policy': POLICY,
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  // Browsers otherwise look up the host of every link on the page.
  'x-dns-prefetch-control': 'off',
};

export const WITH_FRAMES: HeaderFields = { 'content-security-policy': `${POLICY}; frame-src ${FRAME_ORIGIN}` };
export const UNLISTED: HeaderFields = { 'x-robots-tag': 'noindex, nofollow' };
export const HTML: HeaderFields = { 'content-type': 'text/html; charset=utf-8' };

export const FOR_A_YEAR: HeaderFields = { 'cache-control': 'public, max-age=31536000, immutable' };
export const FOR_A_DAY: HeaderFields = { 'cache-control': 'public, max-age=86400' };
/** For a response that depends on the request's Host, which must never reach another reader. */
export const FOR_THIS_READER: HeaderFields = { 'cache-control': 'private, no-cache' };
export const NEVER_STORED: HeaderFields = { 'cache-control': 'no-store' };
