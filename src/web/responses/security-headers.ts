import { FRAME_ORIGIN } from '../../article/embed.ts';
import type { HeaderFields } from './headers.ts';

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

/** With these headers the browser itself enforces the privacy promise. */
export const SECURITY_HEADERS: HeaderFields = {
  'content-security-policy': POLICY,
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  // Browsers otherwise look up the host of every link on the page.
  'x-dns-prefetch-control': 'off',
};

/** For a reader who has asked to load embeds. */
export const ALLOW_EMBED_FRAMES: HeaderFields = { 'content-security-policy': `${POLICY}; frame-src ${FRAME_ORIGIN}` };
