import type { RequestListener } from 'node:http';
import { FRAME_ORIGIN } from '../article/embed.ts';
import type { Context } from './context.ts';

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
 * With these headers the browser itself enforces the privacy promise. They are set on Node's response before Hono
 * runs, so that streamed responses and the adapter's own errors have them too.
 */
export function withSecurityHeaders(listener: RequestListener): RequestListener {
  return (request, response) => {
    for (const [name, value] of HEADERS) response.setHeader(name, value);
    listener(request, response);
  };
}

/** For a reader who has asked to load embeds. */
export function allowEmbedFrames(c: Context): void {
  c.env.outgoing.setHeader('content-security-policy', `${POLICY}; frame-src ${FRAME_ORIGIN}`);
}
