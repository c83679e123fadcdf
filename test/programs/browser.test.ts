import { readFileSync } from 'node:fs';
import axe from 'axe-core';
import { afterAll, expect, it } from 'vitest';
import { closeChromium, openChromium, openFirefox } from '../support/browser.ts';
import { start } from '../support/instance.ts';
import { code, film, framed, markup, picture, typed } from '../support/posts.ts';

afterAll(closeChromium);

const boxOf = (page, selector) => page.locator(selector).first().boundingBox();

it('a reader pastes a link and reads the post, and no request leaves the instance', async (context) => {
  const page = await openChromium(context);
  const { medium, origin } = await start();
  medium.gists.set('1', { 'a.md': '![tracker](https://tracker.example/a.png)' });
  const id = medium.add(['The whole story.', picture('1*a.png'), film(), framed('https://gist.github.com/1')]);
  const [origins, complaints] = [new Set(), []];
  page.on('request', (request) => origins.add(new URL(request.url()).origin));
  page.on('console', (message) => complaints.push(message.text()));

  await page.goto(origin);
  await page.getByLabel('Paste the address').fill(`https://medium.com/@author/words-${id}?source=x`);
  await page.getByRole('button', { name: 'Read' }).click();
  await page.waitForURL(`${origin}/@author/words-${id}`, { waitUntil: 'networkidle' });

  expect(await page.textContent('#n0')).toBe('The whole story.');
  expect(await page.locator('#n1 img').evaluate((image) => image.naturalWidth)).toBeGreaterThan(0);
  expect([...origins]).toEqual([origin]);
  expect(complaints).toEqual([]);
  expect(await page.context().cookies()).toEqual([]);
});

it.for([
  [320, 'dark', 'en'],
  [800, 'light', 'ar'],
  [1024, 'dark', 'ar'],
  [1400, 'light', 'en'],
])(
  'at %i px, %s, in %s, nothing scrolls sideways or breaks WCAG AA',
  async ([width, colorScheme, detectedLanguage], context) => {
    const page = await openChromium(context, { viewport: { width, height: 800 }, colorScheme });
    const { medium, origin } = await start();
    const long = 'w'.repeat(200);
    medium.gists.set('1', { [`${long}.csv`]: `a,b\n${long},c` });
    const layouts = ['FULL_WIDTH', 'OUTSET_CENTER', 'INSET_LEFT', 'OUTSET_ROW', 'OUTSET_ROW_CONTINUE'];
    const id = medium.add(
      [
        long,
        typed('H3', long),
        code(`x = "${long}" # why`, 'python'),
        framed('https://gist.github.com/1'),
        film(),
        ...layouts.map((layout) => picture('1*a.png', { layout, text: long })),
      ],
      { detectedLanguage, title: long, isPreview: true },
    );
    for (const path of ['/', '/example', `/${id}`]) {
      await page.goto(origin + path);
      expect(await page.evaluate(() => document.documentElement.scrollWidth - innerWidth), path).toBe(0);
      await page.evaluate(axe.source);
      const { violations } = await page.evaluate(() =>
        globalThis.axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21aa'], preload: false }),
      );
      expect(
        violations.map(({ id: rule }) => rule),
        path,
      ).toEqual([]);
    }
  },
);

it('captions stand in the margin on the side that the language reads towards, and frames keep their ratio', async (context) => {
  const page = await openChromium(context, { viewport: { width: 1400, height: 900 } });
  const { medium, origin } = await start();
  await page.route('https://cdn.embedly.com/**', (route) => route.fulfill({ body: '' }));
  for (const [detectedLanguage, side] of [
    ['en', 1],
    ['he', -1],
  ]) {
    await page.goto(
      `${origin}/${medium.add([picture('1*a.png', { text: 'A caption' }), film()], { detectedLanguage })}?embeds=1`,
    );
    const [image, caption] = [await boxOf(page, 'img'), await boxOf(page, 'figcaption')];
    expect(caption.y).toEqual(image.y);
    expect(Math.sign(caption.x - image.x)).toEqual(side);
  }
  expect(await boxOf(page, 'iframe')).toMatchObject({ width: 800, height: 600 });
  await page.setViewportSize({ width: 320, height: 600 });
  const { width, height } = await boxOf(page, 'iframe');
  expect(width).toBeLessThan(320);
  expect(height / width).toBeCloseTo(0.75);
});

it('a reader view gets the title, author, date, cards and code, and none of our offers', async (context) => {
  const page = await openChromium(context);
  const { medium, origin } = await start();
  medium.gists.set('1', { 'a.py': 'in_a_gist()' });
  const prose = 'A sentence of some length, with a comma or two, as prose has. '.repeat(8);
  await page.goto(`${origin}/${medium.add([prose, film(), framed('https://gist.github.com/1'), prose])}`);
  const readability = readFileSync('node_modules/@mozilla/readability/Readability.js', 'utf8');
  const read = await page.evaluate(`${readability}; new Readability(document.cloneNode(true)).parse()`);
  expect(read).toMatchObject({ title: 'A title', byline: 'An Author', publishedTime: '2025-06-09T23:30:00.000Z' });
  expect(read.textContent.match(/A film|in_a_gist|Load it here/g)).toEqual(['A film', 'in_a_gist']);
});

it.for([
  ['Chromium', openChromium],
  ['Firefox', openFirefox],
])('in %s a drop cap drops, and a poster that fails keeps its room', async ([, open], context) => {
  const page = await open(context);
  const { medium, origin } = await start();
  medium.override.preview = ({ path }) => (path.includes('0000') ? new Response(null, { status: 404 }) : undefined);
  const videos = ['00000000000', '11111111111'].map((id) => framed(`https://youtu.be/${id}`));
  const id = medium.add([...videos, { text: 'Before it all. '.repeat(30), hasDropCap: true }]);
  for (const width of [360, 1400]) {
    await page.setViewportSize({ width, height: 1600 });
    await page.goto(`${origin}/${id}`);
    await page.waitForFunction(() => [...document.images].every(({ complete }) => complete));
    const seen = await page.evaluate(() => {
      const box = (selector) => document.querySelector(selector).getBoundingClientRect();
      const words = new Range();
      words.selectNodeContents(document.querySelector('#n2'));
      words.setStart(document.querySelector('#n2').firstChild, 1);
      return {
        hasSameHeight: Math.abs(box('#n0').height - box('#n1').height) < 1,
        hasPoster: box('#n1 img').height > 100,
        linesBesideCapital: [...words.getClientRects()].filter(({ x }) => x > box('#n2').x + 15).length,
      };
    });
    expect(seen).toEqual({ hasSameHeight: true, hasPoster: true, linesBesideCapital: 2 });
  }
});

const PHONE = { viewport: { width: 360, height: 740 }, deviceScaleFactor: 3, isMobile: true };
const DESKTOP = { viewport: { width: 1400, height: 900 } };

async function openPost(context, screen, paragraphs, fields) {
  const [page, { medium, origin }] = [await openChromium(context, screen), await start()];
  await page.goto(`${origin}/${medium.add(paragraphs, fields)}`);
  const style = (selector, name) => page.$eval(selector, (element, key) => getComputedStyle(element)[key], name);
  return { page, medium, style };
}

it.for([
  ['en', 1],
  ['he', -1],
])('in %s, a sidenote stands in the margin beside its marker', async ([detectedLanguage, side], context) => {
  const { page } = await openPost(context, DESKTOP, ['A claim.[1]', '[1] A source.'], { detectedLanguage });
  const [claim, note] = [await boxOf(page, '#n0'), await boxOf(page, '.note-copy')];
  expect(Math.abs(note.y - claim.y)).toBeLessThan(20);
  expect(side > 0 ? note.x - (claim.x + claim.width) : claim.x - (note.x + note.width)).toBeGreaterThan(0);
});

it('on a phone a note is shown only at the foot', async (context) => {
  const { page } = await openPost(context, PHONE, ['A claim.[1]', '[1] A source.']);
  expect((await page.innerText('article')).match(/A source/g)).toHaveLength(1);
});

it('a post that does not use the margin is centred', async (context) => {
  const { x, width } = await boxOf((await openPost(context, DESKTOP, ['Text.', picture('1*a.png')])).page, 'article');
  expect(x + width / 2).toBeCloseTo(700, 0);
});

it('on a phone, each level of heading is clearly larger than the next, and code is 14 px', async (context) => {
  const marked = { text: 'Text', markups: [markup('CODE', 0, 2)] };
  const { style } = await openPost(context, PHONE, [marked, typed('H3', 'a'), typed('H4', 'b'), code('c')]);
  const sizes = await Promise.all(['h1', 'h2', 'h3', '#n0', 'pre code'].map((selector) => style(selector, 'fontSize')));
  const [h1, h2, h3, text, inCode] = sizes.map(Number.parseFloat);
  expect(Math.min(h1 / h2, h2 / h3, h3 / text)).toBeGreaterThan(1.15);
  expect(inCode).toBeGreaterThanOrEqual(14);
});

it.for([
  ['in the dark', { colorScheme: 'dark' }],
  ['in forced colours', { forcedColors: 'active' }],
])('%s, a diagram has a backing and a photo has none', async ([, options], context) => {
  const images = [picture('1*a.png', { layout: 'FULL_WIDTH' }), picture('1*b.jpeg')];
  const { style } = await openPost(context, { ...DESKTOP, ...options }, images);
  expect(await style('#n0 img', 'backgroundColor')).toBe('rgb(207, 205, 196)');
  expect(await style('#n1 img', 'backgroundColor')).toMatch(/, 0\)$/);
});

it.for([
  ['a phone', PHONE, 1600, 1000],
  ['a desktop', DESKTOP, 1600, 700],
  ['a dense desktop', { ...DESKTOP, deviceScaleFactor: 2 }, 1600, 1400],
  ['a phone, for an image of unknown width,', PHONE, undefined, 1000],
  ['a desktop, for an image of unknown width,', DESKTOP, undefined, 700],
])('%s gets one WebP of the width that it needs', async ([, screen, originalWidth, width], context) => {
  const image = picture('1*a.png', { metadata: { id: '1*a.png', originalWidth, originalHeight: 900 } });
  const { medium } = await openPost(context, screen, [image]);
  expect(medium.seen('image').map(({ path }) => path)).toEqual([`/v2/resize:fit:${width}/format:webp/1*a.png`]);
});

it.for([
  ['a heading', typed('H3', 'A heading')],
  ['narrow code', code('x = 1')],
  ['a picture without a caption', picture('1*a.png')],
])('long sidenotes leave no hole above %s', async ([, block], context) => {
  const notes = [1, 2, 3].map((label) => `[${label}] ${'A long source. '.repeat(20)}`);
  const { page } = await openPost(context, DESKTOP, ['Many say so [1][2][3].', block, ...notes]);
  const [above, below] = [await boxOf(page, '#n0'), await boxOf(page, '#n1')];
  expect(below.y - above.y - above.height).toBeLessThan(100);
});

it("the old editor's code wraps, and the new editor's scrolls", async (context) => {
  const line = 'A long line of prose. '.repeat(10);
  const { page } = await openPost(context, PHONE, [typed('PRE', line), code(line)]);
  const scrolls = await page.$$eval('pre', (blocks) => blocks.map((pre) => pre.scrollWidth > pre.clientWidth));
  expect(scrolls).toEqual([false, true]);
});

it("the keyboard's focus shows on a picture", async (context) => {
  const { page } = await openPost(context, DESKTOP, [picture('1*a.png')]);
  const before = await page.screenshot();
  await page.keyboard.press('Tab');
  await page.focus('#n0 a');
  expect((await page.screenshot()).equals(before)).toBe(false);
});

it('a picture that fails keeps its room, and says so', async (context) => {
  const { page, medium } = await openPost(context, PHONE, ['Text.']);
  medium.override.image = () => new Response(null, { status: 404 });
  await page.goto(new URL(`/${medium.add([picture('1*a.png')])}`, page.url()).href);
  expect((await boxOf(page, 'img')).height).toBeGreaterThan(150);
  expect(await page.$eval('img', (image) => getComputedStyle(image, '::before').content)).toMatch(/not be loaded/);
});

it('Arabic gets no drop cap', async (context) => {
  const { page } = await openPost(context, DESKTOP, [{ text: 'مرحبا بالعالم', hasDropCap: true }]);
  expect(await page.$eval('#n0', (text) => getComputedStyle(text, '::first-letter').initialLetter)).toBe('normal');
});

const CHAPTERS = Array.from({ length: 8 }, (_, n) => [typed('H3', `Part ${n}`), 'Words. '.repeat(200)]).flat();

it('on a wide screen the contents stay in view beside the text, and under a full-width picture', async (context) => {
  const page = await openChromium(context, { viewport: { width: 1600, height: 800 } });
  const { medium, origin } = await start();
  const wide = picture('1*a.png', { layout: 'FULL_WIDTH', text: 'A long caption. '.repeat(20) });
  await page.goto(`${origin}/${medium.add(['Start.', ...CHAPTERS, wide, ...CHAPTERS])}`);
  const isOnTop = () =>
    page.$eval('.contents a', (link) => {
      const { x, y } = link.getBoundingClientRect();
      return document.elementFromPoint(x + 2, y + 2) === link;
    });

  await page.evaluate(() => scrollTo(0, 1500));
  expect(await isOnTop()).toBe(true);
  await page.$eval('figure.full', (figure) => figure.scrollIntoView());
  expect(await isOnTop()).toBe(false);
  const caption = await boxOf(page, 'figcaption');
  expect(caption.x + caption.width).toBeLessThan(1300);

  await page.setViewportSize({ width: 1000, height: 800 });
  expect(await page.locator('.contents a').first().isVisible()).toBe(false);
});

it.for(['ULI', 'BQ'])('a long sidenote beside a %s leaves no hole in the text', async (type, context) => {
  const page = await openChromium(context, { viewport: { width: 1400, height: 800 } });
  const { medium, origin } = await start();
  await page.goto(`${origin}/${medium.add([typed(type, 'A claim.[1]'), 'Next.', `[1] ${'Long. '.repeat(100)}`])}`);
  expect((await boxOf(page, '#n1')).y - (await boxOf(page, '#n0')).y).toBeLessThan(80);
});
