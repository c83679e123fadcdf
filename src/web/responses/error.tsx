import { renderToString } from 'hono/jsx/dom/server';
import { ErrorPage } from '../../../views/error.tsx';
import { explain } from '../../../views/explanations.ts';
import { alternativeLinks, originalUrl, withNoRedirect } from '../../url/original.ts';
import { parsePostId } from '../../url/target.ts';
import { type Failure, isServiceFailure } from '../../util/failure.ts';
import { MINUTE, SECOND } from '../../util/units.ts';
import type { Context } from '../context.ts';
import type { Site } from '../site.ts';
import { type HeaderFields, NO_STORE, NOINDEX } from './headers.ts';

export function errorPage(c: Context, site: Site, problem: Failure, url = site.requestedUrl(c)): Response {
  const { failure, retryAt } = problem;
  const explanation = explain(problem, parsePostId(url));
  const { status } = explanation;
  const headers: HeaderFields = { ...NOINDEX, ...NO_STORE };
  if (status === 405) headers.allow = 'GET, HEAD';
  if (status === 429 || status === 503) {
    headers['retry-after'] = String(Math.max(1, Math.ceil((retryAt ? retryAt - Date.now() : MINUTE) / SECOND)));
  }
  // Another instance may get a post that this one cannot, but only an archive can have a deleted one.
  const isDeleted = failure === 'deleted';
  const offersAlternatives = status >= 502 || isDeleted;
  const original = originalUrl(url);
  const html = renderToString(
    <ErrorPage
      site={site.info}
      explanation={explanation}
      original={original && withNoRedirect(original)}
      elsewhere={offersAlternatives ? alternativeLinks(url, isDeleted ? [] : site.config.OTHER_INSTANCES) : []}
      isUpstreamFault={isServiceFailure(problem)}
    />,
  );
  return c.html(html, status, headers);
}
