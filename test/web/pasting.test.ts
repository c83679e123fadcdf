// What a reader pastes opens the post that they meant, or gets a page that says what it was.
import { expect, it } from 'vitest';
import { readList } from '../../src/save/list.ts';
import { findTarget } from '../../src/url/text.ts';
import { start } from '../support/instance.ts';
import { ID, KEY, wirePost } from '../support/posts.ts';
import { challenge } from '../support/stand-in.ts';

const COMMIT = 'https://code.example.org/ann/tool/commit/1a2b3c4d5e';
const OTHER = 'ba9876543210';

async function startPasting() {
  const instance = await start();
  async function paste(text) {
    const first = await instance.get(`/?${new URLSearchParams({ url: text })}`);
    const page = first.headers.location ? await instance.get(first.headers.location) : first;
    return { ...page, mediumLink: page.links().find((href) => /^https:\/\/(\w+\.)?medium\.com/.test(href)) };
  }
  return { ...instance, paste };
}

it.each([
  ['good morning', 'not an address', undefined],
  ['   ', 'not an address', undefined],
  ['rye', 'not an address', undefined],
  ['this and/or that', 'not an address', undefined],
  ['example.org', 'another site’s page', undefined],
  ['https://example.org/login?next=/home', 'another site’s page', undefined],
  ['https://news.example.org/world/a-story-68123456', 'another site’s page', undefined],
  [COMMIT, 'another site’s page', undefined],
  ['@ann', 'not a post', 'https://medium.com/@ann?redirect=no'],
  ['ann.medium.com', 'not a post', 'https://ann.medium.com/?redirect=no'],
  ['https://example.org/a or https://medium.com/tag/rye', 'not a post', 'https://medium.com/tag/rye?redirect=no'],
])('%j is %s', async (text, title, mediumLink) => {
  const page = await (await startPasting()).paste(text);
  expect(page).toMatchObject({ status: 422, mediumLink });
  expect(page.find('h1')[0].text).toContain(title);
});

it("a refused instance says that another site's URL may be no post, and invents no link", async () => {
  const { medium, paste } = await startPasting();
  medium.override.api = challenge;
  const page = await paste(COMMIT);
  expect(page).toMatchObject({ status: 503, mediumLink: undefined });
  expect(page.text).toContain('may well not be a Medium post');
  expect(page.text).not.toContain('Wayback');
});

it('a post whose id is all digits opens from an unknown domain', async () => {
  const { medium, paste } = await startPasting();
  medium.posts.set('123456789012', wirePost());
  expect((await paste('https://blog.example.org/rye/a-post-123456789012')).status).toBe(200);
});

it.each([
  ['words', 'some "words" <b>', 'some "words" <b>'],
  ['a missing post', `https://medium.com/@ann/a-${ID}`, `https://medium.com/@ann/a-${ID}`],
  ["another site's URL", 'https://example.org/news/a-68123456', 'https://example.org/news/a-68123456'],
])('the box still holds %s', async (_, text, value) => {
  expect((await (await startPasting()).paste(text)).find('input')).toMatchObject([{ value, maxlength: '4096' }]);
});

it.each([
  [`${COMMIT} https://medium.com/p/${ID}`, { id: ID }],
  [`${COMMIT} https://blog.example.org/a-${ID}`, { id: ID }],
  [`https://blog.example.org/a-${OTHER} https://medium.com/p/${ID}`, { id: ID }],
  [`https://medium.com/p/${ID} or https://medium.com/p/${ID}?sk=${KEY}`, { id: ID, friendKey: KEY }],
  [`https://medium.com/p/${ID} or https://medium.com/p/${OTHER}?sk=${KEY}`, { id: ID }],
  [`https://medium.com/@ann/麦・入門(上),2-${ID}`, { id: ID }],
  [`https://medium.com/@ann/abc123・rye-${ID}`, { id: ID }],
  [`https://medium.com/p/${ID}%3Fsk%3D${KEY}`, { id: ID, friendKey: KEY }],
  [`https://medium.com/p/${ID}%253Fsource%253Dx%2526sk%253D${KEY}`, { id: ID, friendKey: KEY }],
])('%s means %j', (text, target) => expect(findTarget(text)).toMatchObject(target));

it('a list takes /p/ID on any domain, and no commit', () => {
  const { entries } = readList(`https://blog.example.org/p/${ID}\n${COMMIT}`);
  expect(entries.map(({ target }) => target.id)).toEqual([ID]);
});

it.each(['/faq/', '/example/', '/healthz/'])('%s opens', async (path) => {
  expect((await (await start()).get(path)).status).toBe(200);
});

it("the home page links to Medium's own, past the redirect rules", async () => {
  expect((await (await start()).get('/')).links()).toContain('https://medium.com/?redirect=no');
});

it.each(['/', '/faq', '/tag/x'])('%s is compressed for a client that asks', async (path) => {
  const { get } = await start();
  const plain = await get(path);
  for (const encoding of ['br', 'gzip']) {
    expect(await get(path, { 'accept-encoding': encoding })).toMatchObject({
      status: plain.status,
      text: plain.text,
      headers: { 'content-encoding': encoding, vary: 'Accept-Encoding' },
    });
  }
});
