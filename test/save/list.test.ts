import { expect, it } from 'vitest';
import { readList } from '../../src/save/list.ts';
import { findTarget } from '../../src/url/text.ts';
import { decodeTextFile } from '../../src/util/text-file.ts';
import { ID, KEY } from '../support/posts.ts';

const OTHER = 'ba9876543210';
const [A, B] = [`https://medium.com/@a/one-${ID}`, `https://medium.com/p/${OTHER}`];
const UNWANTED = 'https://medium.com/p/cccccc111111';
const namedIn = async (list) =>
  readList(decodeTextFile(Buffer.from(list))).entries.map(({ target }) => target.id ?? target.kind);

it.each([
  ['a byte-order mark and CRLF', `\ufeff${A}\r\n\r\n${B}\r\n`],
  ['big-endian UTF-16', Buffer.from(`\ufeff${A}\n${B}`, 'utf16le').swap16()],
  ['old Mac line ends', `${A}\r${B}`],
  ['one line', `${A}, ${B}`],
  ['one line with no space', `${A},${B}`],
  ['comments and Markdown', `# To read\n- [One](${A})\n#${A}\n* <${B}>`],
  ['a spreadsheet', `Title;URL\n"One; two";${A};3\nThree;"${B}"\n;;`],
  ['comments and words', `# To read, later\nJavaScript\n${A} is good\n# ${UNWANTED}\nui/ux\n${B}`],
  ['an id and a path', `${ID}\n/p/${OTHER}\n20240305`],
  [
    'Markdown',
    `# [One](${A})\n#${UNWANTED}\n![](https://miro.medium.com/1*a.png) [Me](https://medium.com/@a)\n* <${B}>`,
  ],
  ['a link whose text is another URL', `1. [${UNWANTED}](${A} "t")\n<!--\n${UNWANTED}\n-->\n\n    [b]: ${B}`],
  ['a Markdown table', `| a | b |\n|-|-|\n|[One](${A})|x|\n|<a href="${B}">Two</a>|y|`],
  ['semicolons and a note from Excel', `sep=;\nTitle;URL\n"One; two";${A};3\nThree;"${B}"\n;;`],
  ['cells that look like ids and paths', `id,url,tags\n1700000000,${A},notes-20240305\nabcdef123456,${B},ui/ux`],
  ['tabs, and a profile', `${A}\t05/03/2024\nhttps://medium.com/@a\tx\n${B}\t`],
  ['a quotation mark that is never closed', `title,url\n"One,${A}\nTwo,${B}`],
  ['a title above the header', `My export\n\ntitle,url\n# 1,${A}\nMe,https://medium.com/@a\nTwo,${B},x`],
  ['a column of ids', `id,title\n${ID},One\n${OTHER},Two`],
  ['bookmarks', `<!DOCTYPE x><style>a{b:url(${UNWANTED})}</style><DL><DT><A HREF="${A}">${UNWANTED}</A><DD>${B}`],
  ['JSON', JSON.stringify({ [A]: { tags: ['a/b'], more: [[{ url: B }]] } }).replaceAll('/', '\\/')],
  ['JSON on each line', `{"url":"${A}"}\n{"url":"${B}"}\n`],
  ['Markdown that opens with a tag', `<a name="top"/>\n\n- [One](${A})\n- <${B}>`],
  ['Markdown that opens with a comment', `<!-- ${UNWANTED} -->\n<${A}>\n\n<summary>[Two](${B})</summary>`],
  [
    'RSS',
    `<?xml version="1.0"?><rss><item><link>${A}</link><description>${UNWANTED}</description></item><item><link><![CDATA[${B}]]></link></item></rss>`,
  ],
  [
    'Atom',
    `<feed xmlns="http://www.w3.org/2005/Atom"><entry><link href="${A}"/></entry><entry><link href='${B}'/></entry></feed>`,
  ],
  ['Japanese', `「${A}」と${B}を読む`],
  ['an unknown host and a wrapper', `blog.example/one-${ID}\nhttps://x.example/?u=${encodeURIComponent(B)}`],
])('reads a list with %s', async (_, list) => expect(await namedIn(list)).toEqual([ID, OTHER]));

it.each([
  'https://github.com/a/b/commit/9f8e7d6c5b4a',
  'https://github.com/login?return_to=/a/b/commit/9f8e7d6',
  'https://shop.example/red-shoes-123456789012',
  'https://shop.example/item/123e4567-e89b-12d3-a456-42661417a000',
  'https://shop.example/46A20578-F0D5-4B1E-B55D-F001A6345748',
  'https://cdn.example/cover-0123456789ab.jpg',
  'http://localhost:8080/a/12345678',
])('skips %s', async (link) => {
  expect(readList(`${link}\n${A}`)).toMatchObject({ entries: [{ text: A }], skippedLinks: 1 });
});

it('keeps a Medium URL that is no post, to be reported, in a plain list alone', async () => {
  expect(await namedIn(`https://medium.com/@a\n${A} by https://medium.com/@a`)).toEqual(['none', ID]);
});

it.each([
  [
    'JSON',
    JSON.stringify([`${A}?a=b&sk=${KEY}`])
      .replace('&', '\\u0026')
      .replaceAll('=', '\\u003d'),
  ],
  ['HTML', `<a href="${A}?a=b&#38;sk&#61;${KEY}">`],
  ['Markdown', `[a](${A}?a=b\\&sk=${KEY})—notes`],
])("keeps a Friend Link's key through the escapes of %s", async (_, list) => {
  expect(readList(list).entries[0].target.friendKey).toBe(KEY);
});

it.each([
  `[One](${A})—notes`,
  `请看${A}这篇`,
  `请看medium.com/@a/20240305日记-${ID}。谢谢`,
  `${A}/을 읽으세요`,
  `${A}'s ending`,
  `${A}--and more`,
  `${A}.Then`,
  `${A},notes-20240305`,
  `see:${A}…`,
])('finds the URL that text touches in %j', (text) => expect(findTarget(text).id).toBe(ID));

it.each([
  ['nested JSON', `${'['.repeat(1e5)}"${A}"${']'.repeat(1e5)}`],
  ['open elements', `${'<div>'.repeat(1e5)}<a href="${A}">`],
  ['brackets', `${'[/'.repeat(1e5)}](${A})`],
  ['links that are never closed', `${'<a href=x><style>'.repeat(5e4)} ${A}`],
  ['one long word', `${'a.'.repeat(1e5)} ${A}`],
])('gets through %s', async (_, list) => expect(await namedIn(list)).toEqual([ID]));
