import { expect, it } from 'vitest';
import { start } from '../support/instance.ts';
import { articleOf, code, framed, ID, markup, picture, typed } from '../support/posts.ts';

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

async function render(paragraphs, fields) {
  const { medium, get } = await start();
  medium.gists.set('1', { 'a.md': '| a | b | c |\n|-|:-:|-:|' });
  return get(`/${medium.add(paragraphs, fields)}`);
}

it.each([
  ['English in a Hebrew post', 'he', 'Hello, world!', 'ltr'],
  ['Hebrew that opens with an English name', 'he', 'React היא ספרייה לבניית ממשקים', undefined],
  ['Hebrew around long code', 'he', { text: 'נריץ --force-with-lease', markups: [markup('CODE', 5, 23)] }, undefined],
  ['Hebrew around a URL', 'he', 'ראו https://example.org/a-long-path', undefined],
  ['a Persian word and a long English name', 'fa', 'نصب Kubernetes', undefined],
  ['one Hebrew word in eleven', 'he', 'The word for bread, לחם, is one of the oldest known.', 'ltr'],
  ['a Persian word in an English sentence', 'en', 'Bread is نان', undefined],
  ['digits alone', 'he', '1, 2, 3', undefined],
  ['Arabic in an English post', 'en', 'A مرحبا بالعالم', 'rtl'],
  ['an English heading', 'he', typed('H4', 'Setup'), 'ltr'],
])('the direction of %s', async (_, detectedLanguage, paragraph, dir) => {
  expect((await render(['…', paragraph], { detectedLanguage })).byId('n1').dir).toBe(dir);
});

it('a heading runs the same way in the contents', async () => {
  const headings = Array(6).fill(typed('H4', 'نصب Kubernetes'));
  const links = (await render(['…', ...headings], { detectedLanguage: 'fa' })).find('a');
  expect(links.find(({ inside }) => inside.includes('details')).dir).toBe('rtl');
});

it('under a sub-path, a link to another post stays within it', async () => {
  const { medium, get } = await start({ APP_DOMAIN: 'example.org/read' });
  const id = medium.add([{ text: 'See', markups: [markup('A', 0, 3, `https://medium.com/@ann/words-${ID}`)] }]);
  expect((await get(`/read/${id}`)).links()).toContain(`/read/@ann/words-${ID}`);
});

it('code that another markup cuts in two is isolated as one', async () => {
  const { text } = await render([{ text: 'א --force', markups: [markup('CODE', 2, 9), markup('STRONG', 4, 9)] }]);
  expect(text).toContain(
    '<span dir="ltr"><code dir="ltr">--</code><strong><code dir="ltr">force</code></strong></span>',
  );
});

it.each([
  [true, ['This is a member-only', 'Text.', 'The preview ends here']],
  [false, ['Text.']],
])('a preview (%s) is closed with a note', async (isPreview, expected) => {
  const paragraphs = (await render(['Text.'], { isPreview })).find('p').slice(1);
  expect(paragraphs.map(({ text }) => text.slice(0, 21))).toEqual(expected);
});

it("a table keeps its columns' alignment", async () => {
  const cells = (await render([framed('https://gist.github.com/1')])).find('th');
  expect(cells.map((cell) => cell.class)).toEqual([undefined, 'align-center', 'align-right']);
});

it("an image's link is named by its caption", async () => {
  const image = picture('a', { text: 'The harbour', metadata: { id: 'a', originalWidth: 2000 } });
  expect((await render([image])).find('a').find((link) => link.class === 'enlarge')['aria-label']).toBe(
    'Enlarge: The harbour',
  );
});

it.each([
  ['a column image', '1*a.png', 3000, 'INSET_CENTER', [700, 1000, 1400]],
  ['a wide image', '1*a.png', 3000, 'OUTSET_CENTER', [700, 1000, 1400, 2000]],
  ['a small image', '1*a.png', 300, 'INSET_CENTER', [400]],
  ['a GIF', '1*a.gif', 3000, 'INSET_CENTER', []],
])('the WebP widths of %s', async (_, id, originalWidth, layout, widths) => {
  const sources = (await render([picture(id, { layout, metadata: { id, originalWidth } })])).find('source');
  expect(sources.flatMap(({ srcset }) => srcset.match(/(?<=webp\/)\d+/g).map(Number))).toEqual(widths);
});
