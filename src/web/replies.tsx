import { ErrorPage } from '../../views/error.tsx';
import { EXPLANATIONS } from '../../views/explanations.ts';
import { render } from '../../views/render.ts';
import { addressOnMedium, copiesElsewhere, withStayMark } from '../address/original.ts';
import { type Failure, isBreakdown, isRefusal } from '../base/failure.ts';
import { MINUTE, SECOND } from '../base/units.ts';
import type { Context } from './context.ts';
import { type HeaderFields, HTML, NEVER_STORED, SECURITY_HEADERS, UNLISTED } from './headers.ts';
import { Page, type Reply } from './page.ts';
import type { Site } from './site.ts';

export function send(c: Context, page: Page): Response {
  return responseOf(page.replyTo(c.env.incoming.headers));
}

/** Headers are passed as a plain object, which the server writes without building a `Headers`. */
export function responseOf({ status, headers, body }: Reply): Response {
  return new Response(body as Uint8Array<ArrayBuffer> | undefined, { status, headers });
}

/** The path and query that were asked for, within the instance. */
export function requestedAddress(c: Context, site: Site): string {
  return site.localPart(c.env.incoming.url ?? '/');
}

/** `path` is always one that we built, so no redirect leaves the instance. */
export function redirect(site: Site, path: string): Response {
  return new Response(null, {
    status: 302,
    headers: { ...SECURITY_HEADERS, ...UNLISTED, ...NEVER_STORED, location: site.base + path },
  });
}

export function explain(c: Context, site: Site, problem: Failure, address = requestedAddress(c, site)): Response {
  const { failure, retryAt } = problem;
  const explanation = EXPLANATIONS[failure];
  const { status } = explanation;
  const headers: HeaderFields = { ...HTML, ...UNLISTED, ...NEVER_STORED };
  if (status === 405) headers.allow = 'GET, HEAD';
  if (status === 429 || status === 503) {
    headers['retry-after'] = String(Math.max(1, Math.ceil((retryAt ? retryAt - Date.now() : MINUTE) / SECOND)));
  }
  const html = render(
    <ErrorPage
      site={site.info}
      explanation={explanation}
      original={withStayMark(addressOnMedium(address))}
      elsewhere={status >= 502 ? copiesElsewhere(address, site.config.OTHER_INSTANCES) : []}
      isMediumsDoing={isRefusal(problem) || isBreakdown(problem)}
    />,
  );
  return send(c, new Page(html, headers, status));
}
