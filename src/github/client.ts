import { type GistResult, gistKey } from '../article/gist/results.ts';
import type { Config } from '../config/settings.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { EMPTY_RANK, type Resource, TOP_RANK } from '../upstream/resource.ts';
import { type HttpResponse, header, unexpectedStatus } from '../upstream/response.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { type GistRef, gistVersion } from '../url/gist.ts';
import { percentEncode } from '../url/parts.ts';
import { type Failure, isFailure } from '../util/failure.ts';
import { HOUR, MEGABYTE } from '../util/units.ts';
import { hasEmptiedPictures } from './notebook-pictures.ts';
import { detectRateLimit, isBlocked, parseGist, quotaResetAt, refusesToken, shownText } from './response.ts';

/** The raw host serves no larger file. */
const MAX_RAW_BYTES = 10 * MEGABYTE;

/** A gist as it is cached, with the ETag to revalidate it by. */
export interface FetchedGist {
  gist: GistResult;
  etag?: string;
}

export class GitHub {
  /** GitHub locks out a user whose bad token keeps coming, so a rejected token is left out for a while. */
  #tokenDisabledUntil = 0;
  /** The hourly quota, from the API's latest response. */
  quota: { remaining: number; limit: number } | undefined;

  constructor(
    private readonly config: Config,
    private readonly upstream: Upstream,
    private readonly monitor: Monitor,
  ) {}

  get hasToken(): boolean {
    return !!this.config.GITHUB_PERSONAL_ACCESS_TOKEN && Date.now() >= this.#tokenDisabledUntil;
  }

  /** Whole gists, from the API. */
  readonly gists: Resource<GistRef, FetchedGist> = {
    namespace: 'gist',
    key: gistVersion,
    rankOf: rankOfGist,
    maxTtlOf: maxTtlOfGist,
    service: 'github-api',
    fetch: async (ref, cached) => {
      // With the ETag, GitHub would only say that the copy without pictures is current.
      const etag = cached && !hasEmptiedPictures(cached.gist) ? cached.etag : undefined;
      const response = await this.#requestApi(ref, etag);
      return isFailure(response) ? orTooLarge(response) : this.#interpret(response, cached);
    },
  };

  /** Single files, from the raw host. That uses none of the API's quota, and gets no token. */
  readonly files: Resource<GistRef, FetchedGist> = {
    namespace: 'gist',
    key: gistKey,
    rankOf: rankOfGist,
    maxTtlOf: maxTtlOfGist,
    service: 'github-raw',
    fetch: async ({ user, id, revision, file = '' }) => {
      const path = [...(user ? [user, id, 'raw'] : ['raw', id]), ...(revision ? [revision] : []), percentEncode(file)];
      const response = await this.upstream.options.http.read({
        url: `${this.config.GITHUB_RAW_URL}/${path.join('/')}`,
        maxBytes: MAX_RAW_BYTES,
      });
      return isFailure(response) ? orTooLarge(response) : rawFileIn(response, file);
    },
  };

  async #requestApi(ref: GistRef, etag: string | undefined): Promise<HttpResponse | Failure> {
    const { config, upstream, monitor } = this;
    const token = this.hasToken && config.GITHUB_PERSONAL_ACCESS_TOKEN;
    const response = await upstream.options.http.read({
      url: `${config.GITHUB_API_URL}/gists/${gistVersion(ref)}`,
      headers: {
        accept: 'application/vnd.github+json',
        ...(token && { authorization: `Bearer ${token}` }),
        ...(etag && { 'if-none-match': etag }),
      },
    });
    if (!token || isFailure(response) || !refusesToken(response)) return response;
    monitor.warn('GitHub refused GITHUB_PERSONAL_ACCESS_TOKEN. Going on without it, and trying it again in an hour.');
    this.#tokenDisabledUntil = Date.now() + HOUR;
    return this.#requestApi(ref, etag);
  }

  #interpret(response: HttpResponse, cached: FetchedGist | undefined): FetchedGist | Failure {
    const remaining = header(response, 'x-ratelimit-remaining');
    const limit = header(response, 'x-ratelimit-limit');
    if (remaining && limit) this.quota = { remaining: Number(remaining), limit: Number(limit) };
    const blocked = isBlocked(response);
    const refusal = blocked ? undefined : detectRateLimit(response);
    if (refusal) return refusal;
    const retryAt = quotaResetAt(response);
    if (retryAt) this.upstream.service('github-api').breaker.open({ failure: 'rate-limit', retryAt });

    if (response.status === 304 && cached) return cached;
    if (blocked) return { gist: { status: 'blocked' } };
    if ([404, 410, 422].includes(response.status)) return { gist: { status: 'missing' } };
    const gist = response.status === 200 ? parseGist(response) : undefined;
    return gist ? { gist, etag: header(response, 'etag') || undefined } : unexpectedStatus(response);
  }
}

/** A gist with no files, or one that has become too large, does not replace a copy that can be shown. */
function rankOfGist({ gist }: FetchedGist): number {
  const showsNothing = gist.status === 'too-large' || (gist.status === 'found' && gist.files.length === 0);
  return showsNothing ? EMPTY_RANK : TOP_RANK;
}

function maxTtlOfGist({ gist }: FetchedGist): number {
  return hasEmptiedPictures(gist) ? 0 : Infinity;
}

function rawFileIn(response: HttpResponse, name: string): FetchedGist | Failure {
  if (response.status === 404) return { gist: { status: 'file-missing' } };
  if (response.status !== 200) return detectRateLimit(response) ?? unexpectedStatus(response);
  const text = shownText(name, response.body.toString());
  return { gist: { status: 'found', files: [{ name, text, isTruncated: false }], hasMoreFiles: false } };
}

/** Being too large is a property of the gist and not a GitHub error, so it is cached. */
function orTooLarge(failure: Failure): FetchedGist | Failure {
  return failure.failure === 'too-large' ? { gist: { status: 'too-large' } } : failure;
}
