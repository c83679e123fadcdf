import { FRAME_ORIGIN } from '../../article/embed.ts';
import type { Context, Middleware } from '../context.ts';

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

const HEADERS = Object.entries({
  'content-security-policy': POLICY,
  'referrer-policy': 'no-referrer',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  // Browsers otherwise look up the host of every link on the page.
  'x-dns-prefetch-control': 'off',
});

/**
 * With these headers the browser itself enforces the privacy promise. They are set on Node's response before the route
 * runs, so that responses which are streamed straight to it have them too.
 */
export const securityHeaders: Middleware = (c, next) => {
  for (const [name, value] of HEADERS) c.env.outgoing.setHeader(name, value);
  return next();
};

/** For a reader who has asked to load embeds. */
export function allowEmbedFrames(c: Context): void {
  c.env.outgoing.setHeader('content-security-policy', `${POLICY}; frame-src ${FRAME_ORIGIN}`);
}
