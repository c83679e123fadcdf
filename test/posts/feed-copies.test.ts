// An instance that Medium's API refuses.
import { HttpResponse } from 'msw';
import { describe, expect, it } from 'vitest';
import { fakeClock, freePort, start, until } from '../support/instance.ts';
import { feed, framed, ID, KEY, markup } from '../support/posts.ts';
import { temporaryFolder } from '../support/programs.ts';
import { challenge, never, page } from '../support/stand-in.ts';

const OTHER = 'ba9876543210';
const MEDIA = 'a'.repeat(32);
const FRAME = `<iframe src=""><a href="https://medium.com/media/${MEDIA}/href">x</a></iframe>`;
const HOURS = 3600;

async function refused(env, standIn) {
  const instance = await start(env, standIn);
  instance.medium.override.api = challenge;
  return instance;
}

async function fromFeed(item) {
  const { medium, get } = await refused();
  medium.feeds.set('@author', feed({ id: ID, ...item }));
  return get(`/@author/${ID}`);
}

describe('finding the feed', () => {
  it.each([
    ['a server error', () => page(500, '')],
    ['rejected queries', () => page(400, '')],
    ['errors', () => HttpResponse.json({ errors: [{ message: 'x' }] })],
    ['silence', never],
  ])('the feed is tried after %s', async (_, fault) => {
    const { medium, get } = await start({ UPSTREAM_TIMEOUT_SECONDS: fault === never ? '0.5' : '8' });
    medium.override.api = fault;
    medium.feeds.set('@author', feed({ id: ID }));
    expect((await get(`/@author/${ID}`)).text).toContain('Found.');
  });

  it('is not tried for a post that Medium says is missing', async () => {
    const { medium, get } = await start();
    medium.feeds.set('@author', feed({ id: ID }));
    expect((await get(`/@author/${ID}`)).status).toBe(404);
    expect(medium.seen('feed')).toEqual([]);
  });

  it('the circuit breaker opens for five failing posts, but not for one post that always fails', async () => {
    const advance = fakeClock();
    const { medium, get } = await start();
    medium.override.api = () => page(500, '');
    for (let n = 0; n < 7; n += 1) await get(`/p/${ID}`).then(() => advance(5));
    expect(medium.seen('api')).toHaveLength(7);
    for (let n = 0; n < 7; n += 1) expect((await get(`/p/abcdef00000${n}`)).status).toBe(502);
    expect(medium.seen('api')).toHaveLength(11);
    medium.override = {};
    advance(61);
    expect((await get(`/p/${medium.add()}`)).status).toBe(200);
  });

  it.each([
    ['better-programming', `/www.betterprogramming.pub/a-${ID}`],
    ['better-programming', `/?url=https://betterprogramming.pub/a-${ID}`],
    ['one-zero', `/@onezero/a-${ID}`],
  ])('the feed %s is found from %s', async (name, path) => {
    const { medium, get } = await refused();
    medium.feeds.set(name, feed({ id: ID }));
    const { location = path } = (await get(path)).headers;
    expect((await get(location)).status).toBe(200);
    expect(medium.seen('feed')).toHaveLength(1);
  });

  it.each(['開發-筆記', 'café-données', 'مجله'])(
    'the feed of %s is found, from its URL and from a link',
    async (name) => {
      const { medium, get } = await start();
      const link = { text: 'See', markups: [markup('A', 0, 3, `https://medium.com/${name}/a-${ID}`)] };
      const { links } = await get(`/p/${medium.add([link])}`);
      const path = `/${encodeURIComponent(name)}/a-${ID}`;
      expect(links()).toContain(path);
      medium.override.api = challenge;
      medium.feeds.set(name, feed({ id: ID }));
      expect((await get(path)).text).toContain('Found.');
    },
  );

  it('a post whose copy is empty is looked for in its feed', async () => {
    const { medium, get } = await start();
    const id = medium.add([]);
    medium.feeds.set('@author', feed({ id }));
    expect((await get(`/@author/${id}`)).text).toContain('Found.');
  });

  it("a subdomain that is written with no @ leads to its author's feed", async () => {
    const { medium, get } = await refused();
    medium.feeds.set('@ann', feed({ id: ID }));
    expect((await get(`/ann/words-${ID}`)).status).toBe(200);
  });

  it('hosts are learnt from posts and from feeds, and outlast a restart', async () => {
    const env = { CACHE_DIR: temporaryFolder() };
    const { medium, get, runtime } = await start(env);
    await get(`/p/${medium.add(['A.'], { collection: { name: 'Rye', slug: 'rye', domain: 'rye.example' } })}`);
    await get(`/p/${medium.add(['B.'], { mediumUrl: `https://an-author.medium.com/b-${ID}` })}`);
    medium.override.api = challenge;
    medium.feeds.set('oats', feed({ id: OTHER, more: `<link>https://oats.example/c-${OTHER}</link>` }));
    await get(`/oats/${OTHER}`);
    await runtime.close();

    const next = await refused(env, medium);
    for (const [name, host, id] of [
      ['rye', 'rye.example', 'aaaaaaaaaaa1'],
      ['@author', '@an-author', 'aaaaaaaaaaa2'],
    ]) {
      medium.feeds.set(name, feed({ id }));
      expect((await next.get(`/${host}/${id}`)).status).toBe(200);
    }
    fakeClock()(301);
    medium.feeds.set('oats', feed({ id: ID }));
    expect((await next.get(`/oats.example/${ID}`)).status).toBe(200);
  });

  it('every post of a feed is cached, and opens by its id or a Friend Link after the feed has moved on', async () => {
    const advance = fakeClock();
    const { medium, get } = await refused();
    medium.feeds.set('@author', feed({ id: ID }, { id: OTHER }));
    expect((await get('/@author/aaaaaaaaaaaa')).status).toBe(503);
    medium.feeds.clear();
    advance(48 * HOURS);
    for (const path of [`/p/${ID}`, `/p/${OTHER}?sk=${KEY}`]) expect((await get(path)).text).toContain('Found.');
    expect(medium.seen('feed')).toHaveLength(1);
  });

  it("a feed replaces neither the API's copy, nor a deletion, nor a whole post with an excerpt", async () => {
    const advance = fakeClock();
    const { medium, get } = await start();
    const [good, gone] = [medium.add(['From the API.']), medium.add([], { __typename: 'RemovedByUser' })];
    await Promise.all([get(`/p/${good}`), get(`/p/${gone}`)]);
    medium.override.api = challenge;
    advance(24 * HOURS);
    medium.feeds.set('@author', feed({ id: ID }, { id: good }, { id: gone }));
    medium.feeds.set('pub', feed({ id: OTHER }, { id: ID, field: 'description', html: 'A taste.' }));
    await get(`/@author/${ID}`);
    advance(1);
    await get(`/pub/${OTHER}`);
    expect((await get(`/@author/${good}`)).text).toContain('From the API.');
    expect((await get(`/@author/${gone}`)).status).toBe(410);
    expect((await get(`/p/${ID}?embeds=1`)).text).toContain('Found.');
  });

  async function withEditInFeed() {
    const advance = fakeClock();
    const instance = await refused();
    instance.medium.feeds.set('@author', feed({ id: ID }));
    await instance.get(`/@author/${ID}`);
    instance.medium.feeds.set('@author', feed({ id: ID, html: '<p>Edited.</p>' }));
    const text = async () => (await instance.get(`/@author/${ID}`)).text;
    /** Resolves once the API has refused again, which starts the look at the feed. */
    const readAfter = async (seconds) => {
      advance(seconds);
      await instance.get('/p/aaaaaaaaaaaa');
      return text();
    };
    return { ...instance, text, readAfter };
  }

  it('a feed is not checked for edits more often than the API would be', async () => {
    const { medium, readAfter } = await withEditInFeed();
    await readAfter(5 * HOURS);
    await readAfter(HOURS / 2);
    expect(medium.seen('feed')).toHaveLength(1);
  });

  it("an author's edit arrives through the feed", async () => {
    const { medium, text, readAfter } = await withEditInFeed();
    await readAfter(7 * HOURS);
    await until(async () => (await text()).includes('Edited.'));
    expect(medium.seen('feed')).toHaveLength(2);
  });

  it("the first reader after a passing failure gets the API's version", async () => {
    const advance = fakeClock();
    const { medium, get } = await start();
    const id = medium.add(['From the API.']);
    medium.override.api = () => page(500, '');
    medium.feeds.set('@author', feed({ id }));
    expect((await get(`/@author/${id}`)).text).toContain('Found.');
    medium.override = {};
    advance(61);
    expect((await get(`/@author/${id}`)).text).toContain('From the API.');
  });

  it("a month-old copy is served while the API's response is still awaited", async () => {
    const advance = fakeClock();
    const { medium, get } = await refused({ UPSTREAM_TIMEOUT_SECONDS: '600' });
    medium.feeds.set('@author', feed({ id: ID }));
    await get(`/@author/${ID}`);
    medium.override.api = never;
    advance(30 * 24 * HOURS);
    expect((await get(`/@author/${ID}`)).text).toContain('Found.');
    expect(medium.seen('api')).toHaveLength(2);
  });

  it('feeds that keep answering 504 are left alone', async () => {
    const { medium, get } = await refused();
    medium.override.feed = () => page(504, '');
    for (let n = 0; n < 9; n += 1) await get(`/@author${n}/${ID}`);
    expect(medium.seen('feed')).toHaveLength(5);
  });

  it("one feed's failure does not hide the next that may hold the post", async () => {
    const { medium, get } = await refused();
    medium.feeds.set('@onezero', feed({ id: ID }));
    medium.override.feed = ({ name }) => (name === 'one-zero' ? page(500, '') : undefined);
    expect((await get(`/@onezero/${ID}`)).status).toBe(200);
  });
});

describe('what a feed’s copy shows', () => {
  it('a gist that only an id names is asked about once, for the API and for feeds', async () => {
    const { medium, get } = await start();
    medium.embeds.set(MEDIA, { href: 'https://gist.github.com/ann/abc123' });
    medium.gists.set('abc123', { 'a.txt': 'in a gist' });
    expect((await get(`/p/${medium.add([framed(null, { id: MEDIA })])}`)).text).toContain('in a gist');
    medium.override.api = challenge;
    medium.feeds.set('@author', feed({ id: ID, html: FRAME }));
    expect((await get(`/@author/${ID}?format=md`)).text).toContain('in a gist');
    expect(medium.seen('embed')).toHaveLength(1);
  });

  it.each([
    ['whole', 'One line', /text is complete/],
    ['cut short', 'A line\n'.repeat(2000), /lacks some embeds or parts of them.*Read it on Medium/],
  ])('the notice says whether a gist is %s', async (_, text, notice) => {
    const { medium, get } = await refused();
    medium.embeds.set(MEDIA, { href: 'https://gist.github.com/ann/abc123' });
    medium.gists.set('abc123', { 'a.txt': text });
    medium.feeds.set('@author', feed({ id: ID, html: FRAME }));
    expect((await get(`/@author/${ID}`)).notes()).toMatch(notice);
  });

  it('where an embed is refused, the block says so until Medium answers', async () => {
    const advance = fakeClock();
    const { medium, get } = await refused();
    medium.override.embed = challenge;
    medium.feeds.set('@author', feed({ id: ID, html: FRAME }));
    const lacking = await get(`/@author/${ID}`);
    expect(lacking.text).toContain('code may be missing');
    expect(lacking.notes()).toMatch(/lacks some embeds.*Read it on Medium/);
    expect(lacking.notes()).not.toContain('complete');
    expect(lacking.links()).toContainEqual(expect.stringContaining(`medium.com/media/${MEDIA}`));
    await get(`/@author/${ID}?format=md`);
    expect(medium.seen('embed')).toHaveLength(1);

    medium.override.embed = undefined;
    medium.embeds.set(MEDIA, { href: 'https://example.org/slides', title: 'Slides' });
    advance(61);
    expect((await get(`/@author/${ID}`)).links()).toContain('https://example.org/slides');
  });

  it.each([
    ['English', 'word '.repeat(600), '3 min read'],
    ['Chinese', '字'.repeat(1000), '2 min read'],
  ])('a whole copy in %s has a reading time', async (_, text, time) => {
    expect((await fromFeed({ html: `<p>${text}</p>` })).text).toContain(time);
  });

  it("its links name the feed, and an embed's offer returns to the embed", async () => {
    const html = '<iframe src="https://cdn.embedly.com/widgets/media.html?url=https%3A%2F%2Fvimeo.com%2F1"></iframe>';
    const { links, byId } = await fromFeed({ html });
    const own = links().filter((href) => href.includes(`/${ID}?`) && href.startsWith('/'));
    expect(own).toEqual(['embeds=1#embed-1', 'format=md', 'format=epub'].map((query) => `/@author/${ID}?${query}`));
    expect(byId('embed-1').tag).toBe('figure');
  });

  it("Medium's no-break and hair spaces become plain ones", async () => {
    const { find } = await fromFeed({ title: 'Rye\u00a0bread', html: '<p>Slow\u200a—\u200atwo\u00a0days.</p>' });
    expect(find('h1')[0].text).toBe('Rye bread');
    expect(find('p').map(({ text }) => text)).toContain('Slow — two days.');
  });

  it('an excerpt has no reading time', async () => {
    expect((await fromFeed({ field: 'description', html: 'A taste.' })).text).not.toContain('min read');
  });

  it.each([
    ['Mon, 09 Jun 2025 10:00:00 GMT', ['ls', 'a.txt']],
    ['Sat, 09 Jun 2018 10:00:00 GMT', ['ls\na.txt']],
  ])('adjacent code from %s makes the blocks %j', async (date, blocks) => {
    const { find } = await fromFeed({ date, html: '<pre>ls</pre><pre>a.txt</pre>' });
    expect(find('pre').map(({ text }) => text)).toEqual(blocks);
  });

  it('a picture has room before it arrives', async () => {
    const { find } = await fromFeed({ html: '<img src="https://cdn-images-1.medium.com/max/800/1*a.png">' });
    expect(find('img')).toMatchObject([{ width: '800', height: '450' }]);
  });

  it.each([
    ['Rye — a Short History', '<h3>Rye: a short history</h3>', ['Rye: a short history']],
    ['Rye: a short…', '<h3>Rye, a short history</h3>', ['Rye, a short history']],
    ['Rye', '<img src="https://miro.medium.com/1*a.png"><h4>Grain</h4><h3>RYE!</h3>', ['RYE!']],
    ['Rye, a history', '<h3>Rye, a brief history</h3>', ['Rye, a history', 'Rye, a brief history']],
    ['Rye', '<h3>Rye in the north</h3>', ['Rye', 'Rye in the north']],
    ['Rye', '<h3>Grains</h3><h3>Rye</h3>', ['Rye', 'Grains', 'Rye']],
    ['🌾', '<h3>***</h3>', ['🌾', '***']],
    ['Rye, a history', '<h3>Where it grows</h3>', ['Rye, a history', 'Where it grows']],
    ['Rye, a history', '<p>First.</p><h3>A history of rye</h3>', ['Rye, a history', 'A history of rye']],
  ])('the title %j shows once above %s', async (title, html, headings) => {
    expect((await fromFeed({ title, html })).find('h1', 'h2').map(({ text }) => text)).toEqual(headings);
  });

  it("Medium's closing line becomes the byline's publication", async () => {
    const line =
      '<a href="https://medium.com/rye/t">T</a> was originally published in <a href="https://medium.com/rye?source=rss">Rye in Brief</a> on Medium, where people are continuing the conversation by highlighting and responding to this story.';
    const { find, text } = await fromFeed({ html: `<p>Body.</p><hr><p>${line}</p>` });
    expect(find('a').find(({ inside, text }) => inside.includes('header') && text === 'Rye in Brief').href).toMatch(
      /^https:\/\/medium.com\/rye\?redirect/,
    );
    expect(text).not.toMatch(/originally|<hr/);
  });

  it.each([
    ['en', 'Run the container with Docker, then point nginx at the socket and check that the logs show no errors.'],
    ['tr', 'Çavdar ekmeği yaparken hamurun ne kadar beklemesi gerektiğini ve fırını nasıl ısıttığımı anlatacağım.'],
    ['vi', 'Hôm nay tôi muốn kể cho các bạn nghe về chuyến đi của mình và những người mà tôi đã gặp trên đường.'],
    ['zh-Hant', '我們今天來談談這個問題，以及為什麼它會發生。'],
    ['zh', '我们今天来谈谈这个问题，以及为什么它会发生。'],
    ['zh', '我们用 Kubernetes Deployment Configuration 来说明 Authentication Infrastructure 的问题。'],
    ['fa', 'برای نصب Kubernetes و Infrastructure Configuration باید این دستور را در Administration Console اجرا کنید'],
    ['und', 'Thanks!'],
  ])('the text tells its language: %s', async (language, text) => {
    expect((await fromFeed({ html: `<p>${text}</p>` })).find('html')[0].lang).toBe(language);
  });
});

describe('what a reader is told', () => {
  it.each([
    ['no feed can be named', `/p/${ID}`, new RegExp(`^A recent.*medium.com/@author/${ID}`)],
    ['the named feed does not exist', `/@nobody/${ID}`, /whole original address/],
    ['the feed lacks the post', `/@author/${ID}`, /ten newest.*not in it/],
    ['the feed failed', `/@failing/${ID}`, /Try again later/],
  ])('where %s', async (_, path, advice) => {
    const { medium, get } = await refused();
    medium.feeds.set('@author', feed({ id: OTHER }));
    medium.override.feed = ({ name }) => (name === '@failing' ? page(500, '') : undefined);
    const { status, find } = await get(path);
    expect(status).toBe(503);
    expect(find('p')[2].text).toMatch(advice);
  });

  it.each([
    ['a server error', () => page(500, ''), /^This may pass soon. Try again later.$/],
    ['a short rate limit', () => page(429, '', { 'retry-after': '90' }), /^This may pass soon. Try again later.$/],
    ['a long rate limit', () => page(429, '', { 'retry-after': '3600' }), /ten newest/],
    ['rejected queries', () => page(400, ''), /update it/],
  ])('where the feed lacks the post, after %s', async (_, fault, advice) => {
    const { medium, get } = await start();
    medium.override.api = fault;
    medium.feeds.set('@author', feed({ id: OTHER }));
    expect((await get(`/@author/${ID}`)).find('p')[2].text).toMatch(advice);
  });

  it("the home page's notice and the gauge end with a rate limit", async () => {
    const advance = fakeClock();
    const { medium, get, runtime } = await start({ METRICS_PORT: String(await freePort()) });
    const gauge = () => runtime.monitor.metrics.registry.getSingleMetricAsString('offprint_api_refusing');
    medium.override.api = () => page(429, '', { 'retry-after': '90' });
    await get(`/p/${ID}`);
    expect((await get('/')).notes()).toMatch(/^Medium is refusing/);
    expect(await gauge()).toMatch(/ 1$/);
    advance(91);
    expect((await get('/')).notes()).toBe('');
    expect(await gauge()).toMatch(/ 0$/);
  });

  it.each([
    ['an excerpt', { field: 'description' }, true],
    ['a whole post', {}, false],
  ])('a Friend Link that could not be checked, for %s', async (_, item, isMentioned) => {
    const { medium, get } = await refused();
    medium.feeds.set('@author', feed({ id: ID, ...item }));
    expect((await get(`/@author/${ID}?sk=${KEY}`)).notes().includes('could not check')).toBe(isMentioned);
    expect((await get(`/@author/${ID}`)).notes()).not.toContain('Friend Link');
  });

  it('the home page has a notice from the first refusal until the API answers again', async () => {
    const advance = fakeClock();
    const { medium, get } = await refused();
    const notice = async () => (await get('/')).notes();
    expect(await notice()).toBe('');
    await get(`/p/${ID}`);
    expect(await notice()).toMatch(/^Medium is refusing/);
    advance(120);
    expect(await notice()).toMatch(/^Medium is refusing/);
    medium.override = {};
    await get(`/p/${medium.add()}`);
    expect(await notice()).toBe('');
  });
});

it('a reader who is turned away is offered the post elsewhere, with no Friend Link', async () => {
  const { get } = await refused({ OTHER_INSTANCES: 'one.example, https://two.example/read/' });
  const { links, text } = await get(`/rye.example/a-${ID}?sk=${KEY}`);
  expect(links().filter((href) => href.startsWith('http') && !href.startsWith('https://medium.com'))).toEqual([
    `https://one.example/rye.example/a-${ID}`,
    `https://two.example/read/rye.example/a-${ID}`,
    `https://web.archive.org/web/https://rye.example/a-${ID}`,
  ]);
  expect(text).toContain('offprint doctor');
});
