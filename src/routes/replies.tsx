import { ErrorPage } from '../../views/error.tsx';
import { EXPLANATIONS } from '../../views/explanations.ts';
import { render } from '../../views/render.ts';
import { addressOnMedium, withStayMark } from '../address/original.ts';
import type { Failure } from '../failure.ts';
import { type HeaderFields, HTML, NEVER_STORED, SEALED, UNLISTED } from '../pages/headers.ts';
import { Page } from '../pages/page.ts';
import type { Site } from '../pages/site.ts';
import { MINUTE, SECOND } from '../units.ts';
import type { Visit } from './context.ts';

export function send(visit: Visit, page: Page): Response {
  return page.respond(visit.env.incoming.headers);
}

/** The path and query that were asked for, within the instance. */
export function requestedAddress(visit: Visit, site: Site): string {
  return site.localPart(visit.env.incoming.url ?? '/');
}

/** `path` is always one that we built, so no redirect leaves the instance. */
export function redirect(site: Site, path: string): Response {
  return new Response(null, {
    status: 302,
    headers: { ...SEALED, ...UNLISTED, ...NEVER_STORED, location: site.base + path },
  });
}

export function explain(
  visit: Visit,
  site: Site,
  { failure, retryAt }: Failure,
  address = requestedAddress(visit, site),
): Response {
  const explanation = EXPLANATIONS[failure];
  const { status } = explanation;
  const headers: HeaderFields = { ...HTML, ...UNLISTED, ...NEVER_STORED };
  if (status === 405) headers.allow = 'GET, HEAD';
  if (status === 429 || status === 503) {
    headers['retry-after'] = String(Math.max(1, Math.ceil((retryAt ? retryAt - Date.now() : MINUTE) / SECOND)));
  }
  const html = render(
    <ErrorPage chrome={site.chrome} explanation={explanation} original={withStayMark(addressOnMedium(address))} />,
  );
  return send(visit, new Page(html, headers, status));
}
