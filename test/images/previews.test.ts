import { expect, it } from 'vitest';
import { describeEmbedUrl, parsePreviewId } from '../../src/url/providers.ts';
import { start } from '../support/instance.ts';
import { framed, picture, typed } from '../support/posts.ts';
import { page } from '../support/stand-in.ts';

const VIDEO = 'aB3_-xYz012';
const POSTER = `/_/image/700/youtube:${VIDEO}`;

it.each([
  [`https://www.youtube.com/watch?t=3&v=${VIDEO}`, `youtube:${VIDEO}`],
  [`https://youtu.be/${VIDEO}?t=1`, `youtube:${VIDEO}`],
  [`https://www.youtube-nocookie.com/embed/${VIDEO}`, `youtube:${VIDEO}`],
  ['https://giphy.com/gifs/happy-dog-Ab12Cd34', 'giphy:Ab12Cd34'],
  ['https://media1.giphy.com/media/Ab12Cd34/giphy.gif', 'giphy:Ab12Cd34'],
  ['https://www.youtube.com/embed/videoseries?list=PL1', undefined],
  ['https://www.youtube.com/watch?v=../../../a', undefined],
  [`https://youtube.com.example.org/watch?v=${VIDEO}`, undefined],
])('the picture of %s is %s', (url, id) => expect(parsePreviewId(url)).toBe(id));

it.each([
  ['https://twitter.com/ann_b/status/1', 'Post by @ann_b on X'],
  ['https://codepen.io/ann/pen/abc', 'Pen by ann on CodePen'],
  ['https://www.example.org/a/chart/?key=1', 'example.org/a/chart'],
])('with no title, %s is called %s', (url, title) => expect(describeEmbedUrl(url)).toBe(title));

it('posters, GIFs and thumbnails come through the instance, and each is asked for once', async () => {
  const { medium, get } = await start();
  const card = typed('MIXTAPE_EMBED', 'A page', {
    mixtapeMetadata: { href: 'https://example.org/', thumbnailImageId: '0*thumb' },
  });
  const id = medium.add([framed(`https://youtu.be/${VIDEO}`), framed('https://giphy.com/embed/Ab12Cd34'), card]);
  const sources = (await get(`/${id}`)).find('img').map(({ src }) => src);
  expect(sources).toEqual([POSTER, '/_/image/700/giphy:Ab12Cd34', '/_/image/400/0*thumb']);
  for (const source of [...sources, ...sources]) expect((await get(source)).status).toBe(200);
  expect(medium.seen('preview').map(({ path }) => path)).toEqual([
    `/vi/${VIDEO}/hqdefault.jpg`,
    '/media/Ab12Cd34/giphy-downsized.gif',
  ]);
});

it('with EMBED_PREVIEWS=0 no provider is asked, whoever makes up the URL', async () => {
  const { medium, get } = await start({ EMBED_PREVIEWS: '0' });
  expect((await get(`/${medium.add([framed(`https://youtu.be/${VIDEO}`)])}`)).find('img')).toEqual([]);
  expect((await get(POSTER)).status).toBe(404);
  expect(medium.seen('preview')).toEqual([]);
});

it('one forbidden poster costs no other', async () => {
  const { medium, get } = await start();
  medium.override.preview = ({ path }) => (path.includes('0000') ? page(403, '') : undefined);
  expect((await get('/_/image/700/youtube:00000000000')).status).toBe(404);
  expect((await get(POSTER)).status).toBe(200);
});

it("an image with more to show links to its largest size, unless it has the author's link", async () => {
  const { medium, get } = await start();
  const sized = (id, originalWidth, rest) => picture(id, { metadata: { id, originalWidth }, ...rest });
  const id = medium.add([
    sized('big', 2373),
    sized('small', 300),
    sized('linked', 2373, { href: 'https://a.example/' }),
  ]);
  const links = (await get(`/${id}`)).find('a').filter(({ inside }) => inside.includes('figure'));
  expect(links.map(({ href }) => href)).toEqual(['/_/image/2000/big', 'https://a.example/']);
});
