import { expect, it } from 'vitest';
import { start } from '../support/instance.ts';
import { articleOf, code, picture } from '../support/posts.ts';

const metaOf = (page) =>
  Object.fromEntries(page.find('meta').map(({ name, property, content }) => [name ?? property, content]));

it.each([
  [{}, undefined],
  [{ APP_DOMAIN: 'read.example/sub' }, 'https://read.example/sub/_/image/1400/1*a.png'],
])('with %j, the picture of a shared link is %s', async (env, image) => {
  const { medium, get } = await start(env);
  const meta = metaOf(await get(`/${medium.add([picture('1*a.png')], { title: 'A "title"' })}`));
  expect(meta['og:title']).toBe('A "title"');
  expect(meta['og:image']).toEqual(image);
});

it.each([
  [4, undefined],
  [5, 'python'],
])("for %i lines, Medium's guess gives the language %s", (lines, lang) => {
  expect(articleOf([code('pass\n'.repeat(lines), 'python', 'AUTO')]).children[0].lang).toBe(lang);
});

it('a reply says its first sentence once', async () => {
  const { medium, get } = await start();
  const id = medium.add(['Well put. I agree.', 'More.'], { title: 'Well put.' });
  for (const text of [
    (await get(`/${id}`)).find('article')[0].text,
    (await get(`/${id}?format=md`)).text.split('---')[2],
  ])
    expect(text.match(/Well put|I agree/g)).toEqual(['Well put', 'I agree']);
});

it.each([
  [Date.UTC(2025, 5, 10), /^Tagged Rye, Bread\. \S*Original/],
  [Date.UTC(2026, 0, 2), /^Tagged Rye, Bread\. Revised 2 January 2026\./],
])('the foot has the tags, and a revision on a later day (%#)', async (latestPublishedAt, words) => {
  const { medium, get } = await start();
  const id = medium.add(['Body.'], { latestPublishedAt, tags: [{ displayTitle: 'Rye' }, { displayTitle: 'Bread' }] });
  expect((await get(`/${id}`)).find('footer')[0].text).toMatch(words);
});
