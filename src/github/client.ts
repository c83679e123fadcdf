import { type GistAddress, gistVersion } from '../address/gist.ts';
import { encoded } from '../address/parts.ts';
import { type GistResult, storeKey } from '../article/gist/store.ts';
import { type Failure, failed } from '../base/failure.ts';
import { HOUR } from '../base/units.ts';
import { fromUtf8 } from '../base/utf8.ts';
import type { Config } from '../config/settings.ts';
import type { Monitor } from '../monitor/monitor.ts';
import { type Answer, header, unexpected } from '../upstream/answer.ts';
import type { Kind } from '../upstream/source.ts';
import type { Upstream } from '../upstream/upstream.ts';
import { gistIn, isBlocked, rateLimitIn, refusesToken, spentUntil, textOf } from './answer.ts';

/** What GitHub said about a gist, with the tag to ask again by. */
export interface Fetched {
  gist: GistResult;
  etag?: string;
}

export class GitHub {
  /** GitHub locks out a user whose bad token keeps coming, but a refusal may also be a stray one. */
  #tokenRestsUntil = 0;
  /** From the API's latest answer. */
  allowance: { remaining: number; limit: number } | undefined;

  constructor(
    private readonly config: Config,
    private readonly upstream: Upstream,
    private readonly monitor: Monitor,
  ) {}

  get hasToken(): boolean {
    return !!this.config.GITHUB_PERSONAL_ACCESS_TOKEN && Date.now() >= this.#tokenRestsUntil;
  }

  /** Whole gists, from the API. */
  readonly gists: Kind<GistAddress, Fetched> = {
    name: 'gist',
    key: gistVersion,
    service: 'github-api',
    fetch: async (address, known) => {
      const answer = await this.#askApi(address, known?.etag);
      return failed(answer) ? orTooLarge(answer) : this.#interpret(answer, known);
    },
  };

  /** Named files, by the raw route, which costs none of the allowance and gets no token. */
  readonly files: Kind<GistAddress, Fetched> = {
    name: 'gist',
    key: storeKey,
    service: 'github-raw',
    fetch: async ({ user, id, revision, file = '' }) => {
      const path = [...(user ? [user, id, 'raw'] : ['raw', id]), ...(revision ? [revision] : []), encoded(file)];
      const answer = await this.upstream.http.read({ url: `${this.config.GITHUB_RAW_URL}/${path.join('/')}` });
      return failed(answer) ? orTooLarge(answer) : rawFileIn(answer, file);
    },
  };

  async #askApi(address: GistAddress, etag: string | undefined): Promise<Answer | Failure> {
    const { config, upstream, monitor } = this;
    const token = this.hasToken && config.GITHUB_PERSONAL_ACCESS_TOKEN;
    const answer = await upstream.http.read({
      url: `${config.GITHUB_API_URL}/gists/${gistVersion(address)}`,
      headers: {
        accept: 'application/vnd.github+json',
        ...(token && { authorization: `Bearer ${token}` }),
        ...(etag && { 'if-none-match': etag }),
      },
    });
    if (!token || failed(answer) || !refusesToken(answer)) return answer;
    monitor.warn('GitHub refused GITHUB_PERSONAL_ACCESS_TOKEN. Going on without it, and trying it again in an hour.');
    this.#tokenRestsUntil = Date.now() + HOUR;
    return this.#askApi(address, etag);
  }

  #interpret(answer: Answer, known: Fetched | undefined): Fetched | Failure {
    const [remaining, limit] = [header(answer, 'x-ratelimit-remaining'), header(answer, 'x-ratelimit-limit')];
    if (remaining && limit) this.allowance = { remaining: Number(remaining), limit: Number(limit) };
    const blocked = isBlocked(answer);
    const refusal = blocked ? undefined : rateLimitIn(answer);
    if (refusal) return refusal;
    const retryAt = spentUntil(answer);
    if (retryAt) this.upstream.service('github-api').pause.start({ failure: 'rate-limit', retryAt });

    if (answer.status === 304 && known) return known;
    if (blocked) return { gist: { status: 'blocked' } };
    if ([404, 410, 422].includes(answer.status)) return { gist: { status: 'missing' } };
    const gist = answer.status === 200 ? gistIn(answer) : undefined;
    return gist ? { gist, etag: header(answer, 'etag') || undefined } : unexpected(answer);
  }
}

function rawFileIn(answer: Answer, name: string): Fetched | Failure {
  if (answer.status === 404) return { gist: { status: 'file-missing' } };
  if (answer.status !== 200) return rateLimitIn(answer) ?? unexpected(answer);
  const whole = textOf(fromUtf8(answer.body));
  // A notebook's bulk is its pictures, which are not shown, and so are not worth keeping.
  const text = /\.ipynb$/i.test(name) ? whole?.replace(/("image\/(?:png|jpeg|gif)": *")[^"]*/g, '$1') : whole;
  return { gist: { status: 'found', files: [{ name, text, isTruncated: false }], hasMoreFiles: false } };
}

/** Size is a fact about the gist, worth remembering, and no fault of GitHub's. */
function orTooLarge(failure: Failure): Fetched | Failure {
  return failure.failure === 'too-large' ? { gist: { status: 'too-large' } } : failure;
}
