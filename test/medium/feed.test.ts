import { expect, it } from 'vitest';
import { htmlToParagraphs } from '../../src/medium/feed/html.ts';
import { fakeClock, start, until } from '../support/instance.ts';
import { feed, ID, wirePost } from '../support/posts.ts';
import { challenge } from '../support/stand-in.ts';

const OTHER = 'ba9876543210';

async function refused(env) {
  const instance = await start(env);
  instance.medium.override.api = challenge;
  return instance;
}

it.each([
  [
    'markups',
    '<p>a <b>b <i>c</i></b></p>',
    [
      {
        text: 'a b c',
        markups: [
          { type: 'STRONG', start: 2 },
          { type: 'STRONG', end: 5 },
          { type: 'EM', start: 4 },
        ],
      },
    ],
  ],
  [
    'lists',
    '<ol>\n<li><p>a</p></li><li>b<ul><li>c</li></ul></li></ol>',
    [{ type: 'OLI' }, { type: 'OLI' }, { type: 'ULI', text: 'c' }],
  ],
  ['code', '<pre>a<br>  b &lt;</pre>', [{ type: 'PRE', text: 'a\n  b <' }]],
  [
    'a figure',
    '<figure><img alt="A" src="https://cdn-images-1.medium.com/max/1024/1*a.png"><figcaption>B</figcaption></figure>',
    [{ text: 'B', image: { id: '1*a.png', alt: 'A' } }],
  ],
  [
    'a gist',
    `<iframe src=""><a href="https://medium.com/media/${'a'.repeat(32)}/href">x</a></iframe>`,
    [{ href: `https://medium.com/media/${'a'.repeat(32)}` }],
  ],
  [
    "another site's image",
    '<img src="https://example.org/a.png">',
    [{ type: 'IFRAME', href: 'https://example.org/a.png' }],
  ],
  ['the pixel and script', '<script>x</script><img src="https://medium.com/_/stat?event=x">', []],
])("a feed's HTML: %s", (_, html, paragraphs) => expect(htmlToParagraphs(html)).toMatchObject(paragraphs));

it('while the API refuses, one feed serves all its posts, until the API answers again', async () => {
  const advance = fakeClock();
  const { medium, get } = await refused();
  const excerpt = '<p>A taste.</p><p class="medium-feed-link">Continue reading</p>';
  medium.feeds.set(
    '@author',
    feed({ id: ID, html: '<h3>First heading</h3>' }, { id: OTHER, html: excerpt, field: 'description' }),
  );
  const [whole, short] = await Promise.all([get(`/@author/${ID}`), get(`/@Author/${OTHER}`)]);
  expect(whole.find('h1', 'h2').map(({ text }) => text)).toEqual(['From the feed', 'First heading']);
  expect(whole.notes()).toMatch(/text is complete/);
  expect(short.notes()).toMatch(/^This post is probably for Medium’s members.*excerpt.*Read it on Medium/);
  expect(short.text).not.toContain('Continue reading');
  expect((await get('/@author/aaaaaaaaaaaa')).status).toBe(503);
  expect(medium.seen('feed')).toHaveLength(1);

  medium.override = {};
  medium.posts.set(ID, wirePost(['From the API.']));
  advance(61);
  await until(async () => (await get(`/${ID}`)).text.includes('From the API.'));
});

it('a subdomain may be a publication', async () => {
  const { medium, get } = await refused();
  medium.feeds.set('pub', feed({ id: ID, html: '<p>Found.</p>' }));
  expect((await get(`/https://pub.medium.com/words-${ID}`)).text).toContain('Found.');
});

it("feeds count against the instance's rate limit", async () => {
  const { medium, get } = await refused({ MEDIUM_REQUESTS_PER_MINUTE: '1' });
  medium.feeds.set('@author', feed({ id: ID, html: '<p>Found.</p>' }));
  expect((await get(`/@author/${ID}`)).status).toBe(503);
  expect(medium.seen('feed')).toEqual([]);
});

it.each([
  ['cut off inside an element', feed({ id: ID }).replace(/\]\]><\/content.*/s, '')],
  ['cut off between two elements', feed({ id: ID }).replace('</channel></rss>', '')],
  ['nested without end', feed({ id: ID, html: '<div>'.repeat(100_000) })],
])('a feed that is %s leaves the refusal standing', async (_, xml) => {
  const { medium, get } = await refused();
  medium.feeds.set('@author', xml);
  expect((await get(`/@author/${ID}`)).status).toBe(503);
});
