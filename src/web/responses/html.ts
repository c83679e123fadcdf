import type { Child } from 'hono/jsx';
import { renderToString } from 'hono/jsx/dom/server';
import type { ContentfulStatusCode } from 'hono/utils/http-status';
import type { Context } from '../context.ts';
import { sendBytes } from './bytes.ts';
import { encode, encodingHeaders, negotiate } from './encoding.ts';
import { type HeaderFields, HTML } from './headers.ts';

/** For a page that is rendered for one request. */
export function sendHtml(c: Context, page: Child, status: ContentfulStatusCode, headers: HeaderFields): Response {
  const encoding = negotiate(c);
  const bytes = encode(Buffer.from(renderToString(page)), encoding);
  return sendBytes(c, bytes, { ...HTML, ...headers, ...encodingHeaders(encoding) }, status);
}
