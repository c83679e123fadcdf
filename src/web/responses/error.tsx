import { ErrorPage } from '../../../views/error.tsx';
import { explain } from '../../../views/explanations.ts';
import { alternativeLinks, originalUrl, withNoRedirect } from '../../url/original.ts';
import { mayBeOtherSite, postPath } from '../../url/post.ts';
import { failureForTarget, parseTarget } from '../../url/target.ts';
import { type Failure, isServiceFailure } from '../../util/failure.ts';
import { MINUTE, SECOND } from '../../util/units.ts';
import type { Context } from '../context.ts';
import type { Site } from '../site.ts';
import { type HeaderFields, NO_STORE, NOINDEX } from './headers.ts';
import { sendHtml } from './html.ts';

/** What a reader put in the paste box, and the URL that was found in it, if any. */
interface Pasted {
  text: string;
  url: string;
}

export function errorPage(c: Context, site: Site, cause: Failure, pasted?: Pasted): Response {
  const url = pasted?.url ?? site.requestedUrl(c);
  const target = parseTarget(url);
  const post = target.kind === 'post' ? target : undefined;
  const failure = failureForTarget(cause, target);
  const explanation = explain(failure, post?.id);
  const { status } = explanation;

  // Another instance may get a post that this one cannot, but only an archive can have a deleted one.
  const isDeleted = failure.failure === 'deleted';
  const offersAlternatives = status >= 502 || isDeleted;
  const original = originalUrl(url);
  // A pasted post has come here by a redirect, so its URL stands in for the text.
  const postUrl = post && (original ?? `https:/${postPath(post)}`);
  const page = (
    <ErrorPage
      site={site.info}
      explanation={explanation}
      original={original && withNoRedirect(original)}
      elsewhere={offersAlternatives ? alternativeLinks(url, isDeleted ? [] : site.config.OTHER_INSTANCES) : []}
      isUpstreamFault={isServiceFailure(failure)}
      isDoubtful={isServiceFailure(failure) && post !== undefined && mayBeOtherSite(post)}
      pasted={pasted?.text ?? postUrl}
    />
  );
  return sendHtml(c, page, status, headersFor(status, failure));
}

function headersFor(status: number, { retryAt }: Failure): HeaderFields {
  const headers: HeaderFields = { ...NOINDEX, ...NO_STORE };
  if (status === 405) headers.allow = 'GET, HEAD';
  if (status === 429 || status === 503) {
    const waitMs = retryAt ? retryAt - Date.now() : MINUTE;
    headers['retry-after'] = String(Math.max(1, Math.ceil(waitMs / SECOND)));
  }
  return headers;
}
