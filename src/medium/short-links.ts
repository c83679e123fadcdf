import type { PostAddress } from '../address/post.ts';
import { firstOf, targetOf } from '../address/target.ts';
import { failed } from '../base/failure.ts';
import { type Answer, locationOf, unexpected } from '../upstream/answer.ts';
import type { Http } from '../upstream/http.ts';
import type { Kind } from '../upstream/source.ts';
import { refusalIn } from './refusal.ts';

/** Branch runs the short links, and hands them on to this host. */
const BRANCH = 'https://rsci.app.link';
const MAX_HOPS = 3;
const MAX_PAGE_BYTES = 256 * 1024;

/** Follows the service's own hops. The address at their end is read, not fetched. */
export const shortLinks = (origin: string, http: Http): Kind<string, PostAddress> => ({
  name: 'short-link',
  key: (code) => code,
  service: 'short-links',
  lifetimes: { found: Infinity },
  async fetch(code) {
    let url = `${origin}/${code}`;
    for (let hop = 0; hop < MAX_HOPS; hop += 1) {
      const answer = await http.read({ url, maxBytes: MAX_PAGE_BYTES });
      if (failed(answer)) return answer;
      if (answer.status === 404 || answer.status === 410) return { failure: 'dead-link' };
      const next = locationOf(answer, url);
      if (!next && answer.status !== 200) return refusalIn(answer) ?? unexpected(answer);

      const target = firstOf((next ? [next.href] : addressesInPage(answer)).map(targetOf));
      if (target.kind === 'post') return target;
      if (next?.origin !== origin && next?.origin !== BRANCH) return { failure: 'not-a-post' };
      url = next.href;
    }
    return { failure: 'broken', detail: 'too many redirects' };
  },
});

/** To a client that is not a browser, Branch may answer with a page that holds the address in a script and a link. */
function addressesInPage({ body }: Answer): string[] {
  const page = body.toString();
  const found = [...page.matchAll(/validateProtocol\("([^"]{1,4096})"/g), ...page.matchAll(/href="([^"]{1,4096})"/g)];
  return found.map(([, address = '']) => address.replaceAll('&amp;', '&'));
}
