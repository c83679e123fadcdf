import type { CachedResource } from '../upstream/cached-resource.ts';
import type { HttpClient } from '../upstream/http.ts';
import type { Requester } from '../upstream/rate-limiter.ts';
import { failureOf } from '../upstream/refusal.ts';
import type { Resource } from '../upstream/resource.ts';
import { type HttpResponse, redirectTarget } from '../upstream/response.ts';
import type { PostRef } from '../url/post.ts';
import { bestTarget, parseTarget, type ShortLinkRef } from '../url/target.ts';
import { type Failure, isFailure } from '../util/failure.ts';

/** Branch runs the short links, and hands them on to this host. */
const BRANCH = 'https://rsci.app.link';
const MAX_HOPS = 3;
const MAX_PAGE_BYTES = 256 * 1024;

/** Follows redirects within the short-link service. The post URL at the end is parsed, not fetched. */
export const shortLinkResource = (origin: string, http: HttpClient): Resource<string, PostRef> => ({
  namespace: 'short-link',
  key: (code) => code,
  service: 'short-links',
  // Releases before 1.2.0 stored the key `v2/UUID` as just `v2`. Such an entry is never fresh, so it is fetched again.
  maxTtlOf: ({ friendKey }) => (friendKey === 'v2' ? 0 : Infinity),
  async fetch(code) {
    let url = `${origin}/${code}`;
    for (let hop = 0; hop < MAX_HOPS; hop += 1) {
      const response = await http.read({ url, maxBytes: MAX_PAGE_BYTES });
      if (isFailure(response)) return response;
      const next = redirectTarget(response, url);
      if (!next && response.status !== 200) return failureOf(response, 'dead-link');

      const target = bestTarget((next ? [next.href] : urlsInPage(response)).map(parseTarget));
      if (target.kind === 'post') return target;
      if (next?.origin !== origin && next?.origin !== BRANCH) return { failure: 'not-a-post' };
      url = next.href;
    }
    return { failure: 'broken', detail: 'too many redirects' };
  },
});

/** To a client that is not a browser, Branch may respond with a page that holds the URL in a script and a link. */
function urlsInPage({ body }: HttpResponse): string[] {
  const page = body.toString();
  const found = [...page.matchAll(/validateProtocol\("([^"]{1,4096})"/g), ...page.matchAll(/href="([^"]{1,4096})"/g)];
  return found.map(([, url = '']) => url.replaceAll('&amp;', '&'));
}

/** The short link's own key and paragraph win over those of the URL that it leads to. */
export async function resolveShortLink(
  shortLinks: CachedResource<string, PostRef>,
  { code, friendKey, fragment }: ShortLinkRef,
  requester: Requester,
): Promise<PostRef | Failure> {
  const { value: ref } = await shortLinks.read(code, requester);
  return isFailure(ref) ? ref : { ...ref, friendKey: friendKey ?? ref.friendKey, fragment: fragment ?? ref.fragment };
}
