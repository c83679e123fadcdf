import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { parseGistUrl } from '../../src/url/gist.ts';
import { resolveLink, targetPath } from '../../src/url/link.ts';
import { originalUrl, withNoRedirect } from '../../src/url/original.ts';
import { parseTarget } from '../../src/url/target.ts';
import { findTarget } from '../../src/url/text.ts';
import { ID, KEY } from '../support/posts.ts';

const POST = `https://medium.com/@author/words-${ID}`;
const inside = encodeURIComponent;

describe('a URL leads to its post', () => {
  it.each([
    ['a slug', `/words-${ID}`],
    ['a bare id', `/${ID}`],
    ['an author', `/@author/words-${ID}`],
    ['an encoded @', `/%40author/words-${ID}`],
    ['a publication', `/tag-lines/words-${ID}`],
    ['/p/', `/p/${ID}`],
    ['/posts/', `/posts/words-${ID}/`],
    ['a suffix', `/p/${ID}/responses/show`],
    ['a suffix after a slug', `/@author/words-${ID}/edit`],
    ['capitals', `/WORDS-${ID.toUpperCase()}`],
    ['hex before the id', `/cve-2020-deadbeef00-${ID}`],
    ['a stray percent sign', `/100%-words-${ID}`],
    ['punctuation', `/words-${ID}).`],
    ['punctuation after the slash', `/words-${ID}/).`],
    ['a query that lost its question mark', `/words-${ID}&source=x`],
    ['another id in the query', `/words-${ID}?gi=999999999999&source=post_page---888888888888`],
    ["LibRedirect's www", `/@www/@author/words-${ID}`],
    ['a custom domain', `https://blog.example.org/words-${ID}`],
    ['a whole URL after the slash', `/${POST}`],
    ['the same with one slash', `/https:/medium.com/p/${ID}`],
    ['the same, encoded', `/${inside(POST)}`],
    ['global-identity', `/m/global-identity-2?redirectUrl=${inside(POST)}`],
    ['sign-in', `/m/signin?actionUrl=${inside('https://medium.com/_/vote/p/999999999999')}&redirect=${inside(POST)}`],
    ['sign-in with a path', `/m/signin?redirect=${inside(`/p/${ID}`)}`],
    ['an archive', `https://web.archive.org/web/20200101000000/${POST}`],
    ['a search engine', `https://duckduckgo.com/l/?uddg=${inside(POST)}&rut=1`],
    ['one that uses base64', `https://www.bing.com/ck/a?p=1&u=a1${Buffer.from(POST).toString('base64url')}&ntb=1`],
    ['one that uses the path', `https://r.search.yahoo.com/RV=2/RU=${inside(POST)}/RK=2/RS=x`],
    ['a mail filter', `https://urldefense.com/v3/__${POST}__;!!abc$`],
    ['its older form', `https://urldefense.proofpoint.com/v2/url?u=https-3A__medium.com_p_words-2D${ID}&d=x`],
    ['a wrapper with a serial number', `https://click.example.org/999999999999?to=${inside(POST)}`],
    ['double encoding', `https://example.org/out?u=${inside(inside(POST))}`],
    ['an encoded slash', `/@author%2Fwords-${ID}`],
    ['an encoded slash in a title', `/@author/a%2Fb-testing-${ID}`],
    ['an encoded host and path', `/medium.com%2Fp%2F${ID}`],
    ['a wrapper that leaves the colon bare', `https://t.example/CL0/${inside(POST).replace('%3A', ':')}/1/x`],
    ['a wrapper that leaves the slashes bare', `https://t.example/r/${POST.replace(':', '%3A')}`],
    ['base64 in a path', `https://t.example/click/${Buffer.from(POST).toString('base64url')}/5f3a`],
    ['base64 with slashes in a path', `https://t.example/${btoa(`${POST}?a=???????`)}`],
    [
      'JSON in base64 in a path',
      `https://t.example/e/${Buffer.from(JSON.stringify({ href: POST })).toString('base64url')}.sig`,
    ],
    ['a wrapped URL with no scheme', `https://example.org/out?u=medium.com/p/${ID}`],
  ])('%s', (_, url) => expect(parseTarget(url)).toMatchObject({ kind: 'post', id: ID }));

  it.each([
    ['/@user/bacon-123abc', '123abc'],
    ['/p/12345678', '12345678'],
    ['/words-1234567890', '1234567890'],
  ])('%s has a short id', (url, id) => expect(parseTarget(url).id).toBe(id));

  it('keeps the key, the fragment and the owner, through a wrapper', () => {
    const url = `https://example.org/?u=${inside(`https://name.medium.com/words-${ID}?source=x&sk=${KEY}#c0de`)}`;
    expect(targetPath(parseTarget(url))).toBe(`/@name/words-${ID}?sk=${KEY}#c0de`);
  });

  it('unwraps five wrappers and no more', () => {
    const wrapped = (depth) => (depth === 0 ? POST : `https://medium.com/r/?url=${inside(wrapped(depth - 1))}`);
    expect(parseTarget(wrapped(5)).id).toEqual(ID);
    expect(parseTarget(wrapped(6)).failure).toBe('overlong');
  });
});

it.each([
  '/facade',
  '/airbnb-2020',
  '/report-20240101',
  '/@author/my-decade',
  '/@ba5eba11',
  '/@author/',
  '/JavaScript-weekly',
  `/u/${ID}`,
  `/tag/${ID}`,
  `/@author/list/reading-${ID}`,
  `/pub/tagged/x-${ID}`,
  `/search?q=x-${ID}`,
  `/words-${ID}0`,
  `/@help/hc/articles/${ID}`,
  `/tag/x?referrer=${inside(POST)}`,
  `/r/?url=${inside('https://example.org/')}`,
])('%s is not a post', (url) => expect(parseTarget(url).failure).toBe('not-a-post'));

it.each([
  ['https://link.medium.com/aB3dE5gH7j', { kind: 'short-link', code: 'aB3dE5gH7j' }],
  ['/@link/aB3dE5gH7j', { kind: 'short-link', code: 'aB3dE5gH7j' }],
  ['/link/aB3dE5gH7j', { kind: 'short-link', code: 'aB3dE5gH7j' }],
  ['/@link/aB3dE5gH7j#c0de', { kind: 'short-link', code: 'aB3dE5gH7j', fragment: 'c0de' }],
  ['https://share.google/aB3dE5gH7j', { kind: 'none', failure: 'foreign-short-link' }],
  ['https://t.co/abcdef1234', { kind: 'none', failure: 'foreign-short-link' }],
  ['https://sho.rt/aZ3dE5', { kind: 'none', failure: 'foreign-short-link' }],
  [`/me/stats/post/${ID}`, { kind: 'none', failure: 'account-page' }],
  ['/aB3dE5gH7j', { kind: 'short-link', code: 'aB3dE5gH7j' }],
  ['/@miro/v2/resize:fit:640/format:webp/1*a.png', { kind: 'image', id: '1*a.png', width: 700 }],
  ['/@cdn-images-1/max/9000/0*b.', { kind: 'image', id: '0*b.', width: 2000 }],
])('%s is something else', (url, target) => expect(parseTarget(url)).toEqual(target));

it.each([
  ` ${ID} `,
  `medium.com/p/${ID}`,
  `Read <${POST}>!`,
  `[a title](${POST}).`,
  `\u200e${POST}`,
  `medium://p/${ID}`,
  `https://medium.com/me/stats/post/${ID}?source=x`,
  `c0ffee time https://example.org/ and ${POST}`,
  `A title,${POST},2025-01-01`,
  `看这个：${POST}。`,
])('the pasted text %j leads to its post', (text) => expect(findTarget(text).id).toBe(ID));

it.each([
  ['a post', `${POST}?source=x&sk=${KEY}#c0de`, `/@author/words-${ID}?sk=${KEY}#c0de`],
  ['a post on a known domain', `https://uxdesign.cc/words-${ID}`, `/uxdesign.cc/words-${ID}`],
  ["a post on the publication's own domain", `https://own.example/words-${ID}`, `/own.example/words-${ID}`],
  [
    "a post on an unknown host, with Medium's mark",
    `https://x.example/words-${ID}?gi=1234567890ab`,
    `/x.example/words-${ID}`,
  ],
  ["Medium's mark without a post", 'https://x.example/page-1?source=post_page-----1', 'https://x.example/page-1'],
  ["another site's own sk", `https://x.example/show-${ID}?sk=wall`, `https://x.example/show-${ID}?sk=wall`],
  ['a sharer', 'https://medium.com/@a?sharedUserId=bob&b=c', 'https://medium.com/@a?b=c'],
  ["a digest's reader", 'https://example.org/?source=email-1a2b-1700-digest.reader#x', 'https://example.org/#x'],
  [
    'a sharer in a wrapped link',
    'https://example.org/?u=a%3FsharedUserId%3Dbob%26b',
    'https://example.org/?u=a%3F%26b',
  ],
  ['a look-alike', `https://tickets.example/show-${ID}`, `https://tickets.example/show-${ID}`],
  [
    'a wrapped link',
    `https://medium.com/r/?url=${inside('https://example.org/?a=b%20c&utm_source=x')}`,
    'https://example.org/?a=b%20c',
  ],
  ["Medium's tracking on another site", 'https://example.org/?source=post_page-----1', 'https://example.org/'],
  [
    "another site's own fields",
    'https://example.org/?ref=main&source=a.csv',
    'https://example.org/?ref=main&source=a.csv',
  ],
  ["YouTube's share id", 'https://youtu.be/a?si=Ab12&t=5', 'https://youtu.be/a?t=5'],
  ["Spotify's share id", 'https://open.spotify.com/track/a?si=Ab12', 'https://open.spotify.com/track/a'],
  ["LinkedIn's share id", 'https://www.linkedin.com/posts/a?rcm=ACo', 'https://www.linkedin.com/posts/a'],
  ["Google Analytics' client id", 'https://example.org/?_ga=2.1.2&_gl=1*a&b=c', 'https://example.org/?b=c'],
  ['the same names elsewhere', 'https://notyoutube.com/?si=1&rcm=2', 'https://notyoutube.com/?si=1&rcm=2'],
  ['no scheme', 'www.example.org', 'https://www.example.org/'],
  ['a fragment', '#c0de', '#c0de'],
  ['mail', 'mailto:a@example.org', 'mailto:a@example.org'],
  ['script', ' java\tscript:alert(1)', undefined],
  ['wrapped script', `/r/?url=${inside('javascript:alert(1)')}`, undefined],
])('a link in an article: %s', (_, href, expected) => {
  const destination = resolveLink(href, 'own.example');
  expect(destination?.path ?? destination?.url).toBe(expected);
});

it.each([
  ['/search?q=a%20b&format=md', 'https://medium.com/search?q=a%20b&redirect=no'],
  ['/tag/x?source=email-1a2b-1700&sharedUserId=bob', 'https://medium.com/tag/x?redirect=no'],
  ['/https://itnext.io/tagged/x', 'https://itnext.io/tagged/x?redirect=no'],
  [`/https://elsewhere.example/words-${ID}`, `https://medium.com/p/words-${ID}?redirect=no`],
])('the way back to Medium from %s', (url, expected) => expect(withNoRedirect(originalUrl(url))).toBe(expected));

it("another site's URL has no way back to Medium", () => {
  expect(originalUrl('/https://elsewhere.example/login')).toBeUndefined();
});

it.each([
  ['/user/abc123.js?file=a%20b.py', { user: 'user', id: 'abc123', file: 'a b.py' }],
  ['/abc123?file=c++.md', { id: 'abc123', file: 'c++.md' }],
  ['/abc123#file-a-py', { id: 'abc123' }],
  ['/cafe/1234567', { user: 'cafe', id: '1234567' }],
  [`/user/abc123/${'e'.repeat(40)}`, { user: 'user', id: 'abc123', revision: 'e'.repeat(40) }],
  [`/abc123/${'e'.repeat(40)}`, { id: 'abc123', revision: 'e'.repeat(40) }],
  ['/user', undefined],
])('the gist at %s', (path, expected) => expect(parseGistUrl(`https://gist.github.com${path}`)).toEqual(expected));

it('no text throws, or leads anywhere but to this instance or to Medium', () => {
  const pieces = [
    '/',
    '//',
    '\\',
    '%',
    '%2F',
    '?',
    '#',
    '&sk=',
    '=',
    '@',
    '.',
    '-',
    ID,
    'https:',
    'medium.com',
    'evil.example',
    '\r\n',
    '\ud800',
    '"><',
    'aHR0c',
  ];
  const texts = fc.array(fc.oneof(fc.constantFrom(...pieces), fc.string({ unit: 'binary', maxLength: 3 })), {
    maxLength: 14,
  });
  fc.assert(
    fc.property(texts, (parts) => {
      const text = parts.join('');
      for (const target of [parseTarget(text), findTarget(text)]) {
        if (target.kind !== 'none') expect(targetPath(target)).toMatch(/^\/(?![/\\])[!#-;=?-~]+$/);
      }
      expect(originalUrl(text) ?? 'https://medium.com/').toMatch(/^https:\/\/([\w-]+\.)*medium\.com\//);
      expect(resolveLink(text)?.url ?? '#').toMatch(/^(https?:|mailto:|#)/);
    }),
    { numRuns: 3000 },
  );
});

it.each([
  [`https://farside.link/scribe/@ann/words-${ID}`, '@ann'],
  [`https://farside.link/scribe/a-publication/words-${ID}`, 'a-publication'],
  [`https://web.archive.org/web/2024/ann.medium.com/words-${ID}`, '@ann'],
  [`https://archive.ph/2024.01.01-1200/medium.com/a-publication/words-${ID}`, 'a-publication'],
  [`https://ann--b-medium-com.translate.goog/words-${ID}?_x_tr_sl=en`, '@ann-b'],
  [`https://medium.com/s/story/words-${ID}`, undefined],
  [`https://medium.com/café-données/words-${ID}`, 'café-données'],
  [`https://medium.com/%2E%2E/words-${ID}`, undefined],
])('the owner in %s is %s', (url, owner) => expect(parseTarget(url)).toMatchObject({ id: ID, owner }));
