import { describe, expect, it } from 'vitest';
import { start } from '../support/instance.ts';
import { ID, KEY, markup, picture, typed, wirePost } from '../support/posts.ts';
import { page } from '../support/stand-in.ts';

it('a post is one query, and comes out whole', async () => {
  const { medium, get } = await start();
  const id = medium.add([typed('H3', 'A title'), { text: 'a <b>\nc', markups: [markup('EM', 2, 5)] }], {
    mediumUrl: `https://pub.example/a-${ID}`,
    collection: { name: 'The Pub', slug: 'pub' },
  });
  const response = await get(`/@author/words-${id}?source=x`);
  expect(medium.seen('api').map(({ variables }) => variables)).toEqual([{ id }]);
  expect(response.find('h1')).toMatchObject([{ id: 'n0', text: 'A title' }]);
  expect(response.text).toContain('<p id="n1">a <em>&lt;b&gt;</em><br/>c</p>');
  expect(response.find('p')[0].text).toBe('An Author\u00a0· The Pub\u00a0· 9 June 2025\u00a0· 3 min read');
  expect(response.find('time')[0].datetime).toBe('2025-06-09T23:30:00.000Z');
  expect(response.links()).toContain('https://medium.com/@author?redirect=no');
  expect(response.find('link')).toContainEqual(
    expect.objectContaining({ rel: 'canonical', href: `https://pub.example/a-${ID}` }),
  );
});

it('images have their dimensions, and all but the first are lazy', async () => {
  const { medium, get } = await start();
  const [first, second] = (
    await get(`/${medium.add([picture('1*a.png'), typed('IMG', '', { metadata: { id: '0*b.' } })])}`)
  ).find('img');
  expect(first).toMatchObject({ src: '/_/image/700/1*a.png', alt: 'A picture', width: '1200', height: '800' });

  expect(first.loading).toBeUndefined();
  expect(second.loading).toBe('lazy');
  expect(second.alt).toBe('');
});

it.each([
  ['NotFound', 404],
  ['Unauthorized', 404],
  ['constructor', 404],
  ['RemovedByUser', 410],
  ['PostSuspended', 410],
  ['WithheldInCountry', 451],
])('%s is a %i, with a link to Medium', async (__typename, status) => {
  const { medium, get } = await start();
  medium.posts.set(ID, { __typename });
  const response = await get(`/p/${ID}?a=b`);
  expect(response.status).toBe(status);
  expect(response.links()).toContain(`https://medium.com/p/${ID}?a=b&redirect=no`);
});

it('a Friend Link opens the post for its holder alone', async () => {
  const { medium, get } = await start();
  const id = medium.add(['Opening.'], { isPreview: true });
  medium.posts.set(`${id}:${KEY}`, wirePost(['Opening.', 'For friends.']));
  const opened = await get(`/${id}?sk=${KEY}`);
  expect(opened.byId('n1').text).toBe('For friends.');
  expect(opened.notes()).toBe('');
  expect(opened.headers['cache-control']).toMatch(/^private/);
  expect(opened.links()).toContain(`/p/${id}?sk=${KEY}&format=md`);

  for (const query of ['', '?sk=0000', '?embeds=1', '?format=md']) {
    const { text } = await get(`/${id}${query}`);
    expect(text).toContain('member-only');
    expect(text).not.toMatch(new RegExp(`For friends|${KEY}`));
  }
});

it.each([
  ['GET', '/tag/x', 422],
  ['GET', '/%E0%A4%A', 422],
  ['GET', `/${'a'.repeat(4096)}`, 414],
  ['GET', `/${ID}?format=html`, 400],
  ['GET', '/_/assets/..%2Fpackage.json', 404],
  ['POST', `/${ID}`, 405],
])('%s %.30s is a %i, and Medium is not asked', async (method, path, status) => {
  const { medium, get } = await start();
  const response = await get(path, {}, method);
  expect(response.status).toEqual(status);
  expect(response.find('h1')).toHaveLength(1);
  expect(medium.requests).toEqual([]);
});

it.each([
  [`/?url=${encodeURIComponent(`See https://name.medium.com/é-${ID}#c0de`)}`, `/@name/%C3%A9-${ID}#c0de`],
  [`/?url=https://medium.com/p/${ID}?source=x&sk=${KEY}&format=md`, `/p/${ID}?sk=${KEY}&format=md`],
  [`/?title=Shared&text=medium.com/p/${ID}`, `/p/${ID}`],
])('%s leads on within the instance', async (path, location) => {
  const { get } = await start();
  expect((await get(path)).headers.location).toBe(location);
});

describe('a short link', () => {
  const TARGET = `https://medium.com/p/words-${ID}?sk=${KEY}&_branch_match_id=1`;

  it("is followed through the service's own hops, once", async () => {
    const { medium, get } = await start();
    medium.shortLinks.set('aB3dE5gH7j', '/second').set('second', TARGET);
    for (const path of ['/@link/aB3dE5gH7j', '/aB3dE5gH7j'])
      expect((await get(path)).headers.location).toBe(`/p/words-${ID}?sk=${KEY}`);
    expect(medium.requests.map(({ path }) => path)).toEqual(['/aB3dE5gH7j', '/second']);
  });

  it('is read from a page, too', async () => {
    const { medium, get } = await start();
    medium.override.short = () =>
      page(200, `<a href="https://example.org/">x</a><a href="${TARGET.replace('&', '&amp;')}">Open</a>`);
    expect((await get('/@link/aB3dE5gH7j')).headers.location).toBe(`/p/words-${ID}?sk=${KEY}`);
  });

  it('is not followed to another site, and may be unknown', async () => {
    const [{ medium, get }, elsewhere] = [await start(), await start()];
    medium.shortLinks.set('aB3dE5gH7j', `${elsewhere.medium.origin}/x`);
    expect((await get('/@link/aB3dE5gH7j')).status).toBe(422);
    expect((await get('/@link/unknown123')).status).toBe(404);
    expect(elsewhere.medium.requests).toEqual([]);
  });
});

describe('a v2 Friend Link', () => {
  const V2_KEY = 'v2/00000000-1111-4222-8333-444444444444';
  const SK = `sk=${encodeURIComponent(V2_KEY)}`;

  async function startWithLockedPost() {
    const instance = await start();
    instance.medium.posts.set(ID, wirePost(['A preview.'], { isPreview: true }));
    instance.medium.posts.set(`${ID}:${V2_KEY}`, wirePost(['For friends.']));
    instance.medium.shortLinks.set('aB3dE5gH7j', `https://medium.com/p/${ID}?${SK}`);
    return instance;
  }

  it.each([
    ['as a page', `/p/${ID}?${SK}`],
    ['as an export', `/p/${ID}?${SK}&format=md`],
    ['when it is pasted', `/?url=${encodeURIComponent(`https://medium.com/p/${ID}?${SK}`)}`],
    ['behind a short link', '/@link/aB3dE5gH7j'],
  ])('opens the post %s', async (_, path) => {
    const { get } = await startWithLockedPost();
    expect((await get((await get(path)).headers.location ?? path)).text).toContain('For friends.');
  });

  it("is encoded in the page's own links", async () => {
    const links = (await (await startWithLockedPost()).get(`/p/${ID}?${SK}`)).links();
    expect(links.filter((href) => href.includes('sk='))).toEqual([
      `https://medium.com/p/${ID}?${SK}&redirect=no`,
      `/p/${ID}?${SK}&format=md`,
      `/p/${ID}?${SK}&format=epub`,
    ]);
  });
});

it("a deleted post's page links to an archive, and to no other instance", async () => {
  const { medium, get } = await start({ OTHER_INSTANCES: 'one.example' });
  medium.posts.set(ID, { __typename: 'RemovedByUser' });
  const elsewhere = (await get(`/p/${ID}`)).links().filter((href) => /^https:\/\/(?!medium)/.test(href));
  expect(elsewhere).toEqual([`https://web.archive.org/web/https://medium.com/p/${ID}`]);
});

it("another site's short link is explained, and not fetched", async () => {
  const { medium, get } = await start();
  expect((await get('/?url=https://t.co/aB3dE5gH7j')).find('h1')[0].text).toBe('That is another site’s short link');
  expect(medium.requests).toEqual([]);
});
