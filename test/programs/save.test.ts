import { cpSync, mkdirSync, readdirSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { start, until } from '../support/instance.ts';
import { code, feed, framed, ID, KEY, markup, picture, typed, wirePost } from '../support/posts.ts';
import { launch, need, offprint, temporaryFolder } from '../support/programs.ts';
import { challenge, PNG, page, startStandIn } from '../support/stand-in.ts';

const utf16 = (text) => Buffer.from(`\ufeff${text}`, 'utf16le');

it('prints one Markdown article, and nothing else', async () => {
  const medium = await startStandIn();
  const { status, stdout, stderr } = await offprint(['save', `medium.com/p/${medium.add(['Body.'])}`], medium.env)
    .ended;
  expect(status).toBe(0);
  expect(stdout).toMatch(/^---\n.*\nBody\.\n$/s);
  expect(stderr).toBe('');
});

it('goes on past failures, names them, and overwrites nothing', async () => {
  const [medium, cwd] = [await startStandIn(), temporaryFolder()];
  writeFileSync(join(cwd, 'a-title.md'), 'mine');
  const id = medium.add();
  const input = utf16([ID, 'medium.com/tag/\x1b[2Jx', id, id].join('\r\n'));
  const { status, stderr } = await offprint(['save', '-'], medium.env, { cwd, input }).ended;
  expect(status).toBe(1);
  expect(readdirSync(cwd)).toEqual(['a-title-2.md', 'a-title.md']);
  expect(readFileSync(join(cwd, 'a-title.md'), 'utf8')).toBe('mine');
  expect(stderr).toMatch(new RegExp(`${ID}: No such post.*\n.*tag.*not a post.*\n.*already exists`));
  expect(stderr).not.toContain('\x1b');
});

it("saves a feed's posts as files, for an argument but not for a line of a list", async () => {
  const [medium, cwd] = [await startStandIn(), temporaryFolder()];
  medium.override.api = challenge;
  medium.feeds.set('@ann', feed({ id: ID, title: 'One' }, { id: 'ba9876543210', title: 'Two' }));
  expect((await offprint(['save', '-'], medium.env, { cwd, input: 'medium.com/@ann' }).ended).status).toBe(1);
  expect((await offprint(['save', 'ann.medium.com'], medium.env, { cwd }).ended).status).toBe(0);
  expect(readdirSync(cwd)).toEqual(['one.md', 'two.md']);
  expect(medium.seen('feed')).toHaveLength(1);
});

it.each([
  ['@nobody', /no author or publication/],
  ['.', /It is a folder/],
])('says why %s gives nothing', async (arg, reason) => {
  const { status, stderr } = await offprint(['save', arg], (await startStandIn()).env).ended;
  expect(status).toBe(1);
  expect(stderr).toMatch(reason);
});

it('saves a post once, with its key, when a list has it with and without', async () => {
  const [medium, cwd] = [await startStandIn(), temporaryFolder()];
  const id = medium.add(['The opening.'], { isPreview: true });
  medium.posts.set(`${id}:${KEY}`, wirePost(['The whole.']));
  await offprint(['save', id, `medium.com/p/${id}?sk=${KEY}`], medium.env, { cwd }).ended;
  expect(readdirSync(cwd).map((name) => readFileSync(join(cwd, name), 'utf8'))).toEqual([
    expect.stringContaining('The whole.'),
  ]);
});

it('writes HTML that needs no other file', async () => {
  const [medium, out] = [await startStandIn(), join(temporaryFolder(), 'new')];
  await offprint(['save', '--format', 'html', '--out', out, medium.add([picture('1*a.png')])], medium.env).ended;
  const html = readFileSync(join(out, 'a-title.html'), 'utf8');
  expect(html).toContain(`src="data:image/png;base64,${PNG.toString('base64')}"`);
  expect(html).not.toMatch(/<link|(src=|url\()"(?!data:)/);
});

it("waits for the instance's rate limit", async () => {
  const medium = await startStandIn();
  const run = offprint(['save', medium.add(), medium.add()], { ...medium.env, MEDIUM_REQUESTS_PER_MINUTE: '1' });
  await until(() => run.stderr.includes('Waiting'));
  expect(medium.requests).toHaveLength(1);
});

it('still waits for that limit after a refusal', async () => {
  const medium = await startStandIn();
  medium.override.api = challenge;
  const urls = ['ann', 'bob', 'cy'].map((name, index) => `medium.com/@${name}/abcdef00000${index}`);
  const run = offprint(['save', ...urls], { ...medium.env, MEDIUM_REQUESTS_PER_MINUTE: '2' });
  await until(() => run.stderr.includes('to keep within MEDIUM_REQUESTS_PER_MINUTE'));
  expect(medium.requests).toHaveLength(2);
});

it("saves at the end what a later entry's feed held, and advises on the rest", async () => {
  const medium = await startStandIn();
  const [early, late, lost] = ['abcdef000001', 'abcdef000002', 'abcdef000003'];
  medium.override.api = challenge;
  medium.feeds.set('@author', feed({ id: early }, { id: late }));
  const { stderr } = await offprint(['save', early, lost, `medium.com/@author/${late}`], medium.env).ended;
  expect(stderr).toMatch(new RegExp(`Left to do: ${lost}\n2 saved.*1 left.*\n.*its author.*\n.*offprint doctor`));
});

it("a cache folder that bundles have filled can be unpacked into a refused server's", async () => {
  const [medium, filled, served] = [await startStandIn(), temporaryFolder(), temporaryFolder()];
  const id = medium.add(['From elsewhere.', picture('1*a.png')]);
  await offprint(['save', '--format', 'bundle', id], { ...medium.env, CACHE_DIR: filled }).ended;
  medium.override = { api: challenge, image: challenge };
  const { get } = await start({ CACHE_DIR: served }, medium);
  expect((await get(`/p/${id}`)).status).toBe(503);

  cpSync(filled, served, { recursive: true });
  const post = await get(`/p/${id}`);
  expect(post.text).toContain('From elsewhere.');
  expect((await get(post.find('source')[0].srcset.split(' ')[0])).body).toEqual(PNG);
});

it('takes lists as files, counts the links that it skips, and fails one with no post', async () => {
  const [medium, cwd] = [await startStandIn(), temporaryFolder()];
  writeFileSync(join(cwd, 'a.csv'), `url,cover\nhttps://medium.com/p/${medium.add()},https://example.org/a.png`);
  writeFileSync(join(cwd, 'b.txt'), 'https://example.org/\nsome words');
  const { status, stderr } = await offprint(['save', 'a.csv', 'b.txt'], medium.env, { cwd }).ended;
  expect(status).toBe(1);
  expect(stderr).toMatch(/^Skipped 2 links.*"b.txt": It holds no URL.*\n1 saved, 0 skipped, 1 failed.\n$/s);
});

it('refuses a list of over 50 MB', async () => {
  const list = join(temporaryFolder(), 'list');
  writeFileSync(list, '');
  truncateSync(list, 50 * 1024 * 1024 + 1);
  const { status, stderr } = await offprint(['save', list], (await startStandIn()).env).ended;
  expect(status).toBe(2);
  expect(stderr).toContain('is over 50 MB');
});

it('waits out a short rate limit', async () => {
  const medium = await startStandIn();
  medium.override.api = () => (medium.seen('api').length === 1 ? page(429, '', { 'retry-after': '1' }) : undefined);
  const { status, stderr } = await offprint(['save', medium.add(), medium.add()], medium.env).ended;
  expect(status).toBe(0);
  expect(stderr).toMatch(/^Waiting 1 s.*\n2 saved, 0 skipped, 0 failed.\n$/s);
});

it.each([
  ['a long rate limit', () => page(429, '', { 'retry-after': '900' })],
  ['a challenge', challenge],
])('stops at %s, says what is left, and resumes', async (_, refusal) => {
  const [medium, cwd] = [await startStandIn(), temporaryFolder()];
  const ids = [medium.add(), medium.add(), medium.add()];
  const run = () => offprint(['save', '--skip-existing', ...ids], medium.env, { cwd }).ended;
  medium.override.api = () => (medium.seen('api').length === 2 ? refusal() : undefined);
  expect(await run()).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(`Left to do: ${ids[1]}\nLeft to do: ${ids[2]}\n1 saved, 0 skipped, 0 failed, 2 left`),
  });
  expect(await run()).toMatchObject({ status: 0, stderr: expect.stringContaining('2 saved, 1 skipped') });
  expect(medium.seen('api').map(({ variables }) => variables.id)).toEqual([ids[0], ids[1], ids[1], ids[2]]);
});

it.each(['md', 'epub', 'html'])('knows the %s that 1.0.0 saved, under any name', async (format) => {
  const [medium, cwd] = [await startStandIn(), temporaryFolder()];
  cpSync(`test/stored/saved-by-1.0.0.${format}`, join(cwd, `renamed.${format}`));
  writeFileSync(join(cwd, `not-ours.${format}`), 'PK');
  const { stderr } = await offprint(['save', '--skip-existing', '--format', format, ID], medium.env, { cwd }).ended;
  expect(stderr).toBe('0 saved, 1 skipped, 0 failed.\n');
  expect(medium.requests).toEqual([]);
});

it.each(['bundle', 'epub', 'html'])('a preview in a %s is saved again for a Friend Link, once', async (format) => {
  const [medium, cwd] = [await startStandIn(), temporaryFolder()];
  const id = medium.add(['Opening.'], { isPreview: true });
  medium.posts.set(`${id}:${KEY}`, wirePost(['Whole.']));
  const run = (...names) =>
    offprint(['save', '--skip-existing', '--format', format, ...names], medium.env, { cwd }).ended;
  await run(id);
  expect((await run(id, `/p/${id}?sk=${KEY}`)).stderr).toContain('1 saved, 0 skipped');
  expect((await run(`/p/${id}?sk=${KEY}`)).stderr).toContain('0 saved, 1 skipped');
});

it("removes a killed run's temporary file, but not a running one's", async () => {
  const [medium, cwd] = [await startStandIn(), temporaryFolder()];
  const ended = await launch(process.execPath, ['--version']).ended;
  for (const pid of [ended.child.pid, process.pid]) writeFileSync(join(cwd, `.offprint-${pid}.part`), 'half');
  await offprint(['save', '--out', '.', medium.add()], medium.env, { cwd }).ended;
  expect(readdirSync(cwd)).toEqual([`.offprint-${process.pid}.part`, 'a-title.md']);
});

it('says what a file lacks', async () => {
  const medium = await startStandIn();
  medium.override.image = () => page(404, '');
  const id = medium.add([picture('a'), picture('b'), framed('https://gist.github.com/1'), code('{{< x >}}')]);
  expect((await offprint(['save', '--format', 'bundle', id], medium.env).ended).stderr).toMatch(
    /lacks 2 images.*1 gist.*Hugo takes for a shortcode/,
  );
});

it('writes bundles from which Hugo builds a site', async (context) => {
  const hugo = need(context, 'hugo');
  const [medium, cwd] = [await startStandIn(), temporaryFolder()];
  const jump = { text: 'Jump {{< x >}} {{% y %}}', markups: [markup('A', 0, 4, '#n3')] };
  const post = [typed('H3', 'A title'), jump, picture('1*a.png'), typed('H3', 'Café {.x} & more')];
  const ids = [medium.add(post, { tags: [{ displayTitle: 'C# / .NET' }] }), medium.add()];
  await offprint(['save', '--format', 'bundle', '--out', 'content', ...ids], medium.env, { cwd }).ended;
  mkdirSync(join(cwd, 'layouts/_default'), { recursive: true });
  writeFileSync(join(cwd, 'layouts/_default/single.html'), '<h1>{{ .Title }}</h1>{{ .Params.tags }}{{ .Content }}');
  writeFileSync(join(cwd, 'config.toml'), '');
  const { status, stdout, stderr } = await launch(hugo, [], { cwd }).ended;
  expect(status, stdout + stderr).toBe(0);

  const built = decodeURI(readFileSync(join(cwd, 'public/a-title/index.html'), 'utf8').replace(/%(?!\w\w)/g, '%25'));
  expect(built).toMatch(/^<h1>A title<\/h1>\[c-net\]<p><a href="#([^"]+)">Jump.*src="image-1.png".*<h2 id="\1">/s);
  expect(readFileSync(join(cwd, 'public/a-title/image-1.png'))).toEqual(PNG);
  expect(readdirSync(join(cwd, 'content'))).toEqual(['a-title', 'a-title-2']);
});

it('says that a ZIP is a ZIP', async () => {
  const input = zipSync({ 'list.csv': Buffer.from(ID) });
  expect((await offprint(['save', '-'], (await startStandIn()).env, { input }).ended).stderr).toContain(
    'It is a ZIP archive',
  );
});

/** A post whose feed has only an excerpt. */
function addWithExcerpt(medium, ...paragraphs) {
  const id = medium.add(['The whole text.', ...paragraphs]);
  medium.feeds.set('@author', feed({ id, field: 'description', html: 'A taste.' }));
  return `medium.com/@author/${id}`;
}

it("waits out a short rate limit before it takes a feed's excerpt", async () => {
  const medium = await startStandIn();
  medium.override.api = () => (medium.seen('api').length === 1 ? page(429, '', { 'retry-after': '3' }) : undefined);
  expect((await offprint(['save', addWithExcerpt(medium)], medium.env).ended).stdout).toContain('The whole text.');
});

describe('--skip-existing', () => {
  async function setUp(format, ...paragraphs) {
    const [medium, cwd] = [await startStandIn(), temporaryFolder()];
    medium.gists.set('1', { a: 'In a gist' });
    const url = addWithExcerpt(medium, ...paragraphs);
    /** Resolves to the number of files in the folder afterwards. */
    const save = async () => {
      await offprint(['save', '--skip-existing', '--format', format, url], medium.env, { cwd }).ended;
      return readdirSync(cwd).length;
    };
    return { medium, cwd, url, save };
  }

  it.each([
    ['an excerpt', 'md', 'api'],
    ['a file that lacks a gist', 'html', 'gist'],
    ['a file that lacks an image', 'epub', 'image'],
  ])('writes nothing beside %s until it can do better, and then once', async (_, format, service) => {
    const { medium, save } = await setUp(format, framed('https://gist.github.com/1'), picture('a'));
    medium.override[service] = () => page(500, '');
    const whileFailing = [await save(), await save()];
    medium.override = {};
    expect([...whileFailing, await save(), await save()]).toEqual([1, 1, 2, 2]);
  });

  it.each([
    ['lacks an image and a gist that are gone', [picture('a'), framed('https://gist.github.com/2')]],
    ['quotes our own notices', [typed('BQ', 'The feed has only an excerpt of this post.')]],
  ])('does not request a post again whose file %s', async (_, paragraphs) => {
    const { medium, save } = await setUp('bundle', ...paragraphs);
    medium.override.image = () => page(404, '');
    await save();
    await save();
    expect(medium.seen('api')).toHaveLength(1);
  });

  it.each([
    ["1.1.0's excerpt", '---\n\n> The feed has only an excerpt of this post.'],
    ["1.1.0's file without its gist", '---\n\nGitHub did not deliver this gist just now.'],
    ['front matter that Obsidian has rewritten', 'lacks:\n  - gists:1\n---\n'],
  ])('completes %s', async (_, rest) => {
    const { cwd, url, save } = await setUp('md');
    writeFileSync(join(cwd, 'old.md'), `---\nurl: "https://${url}"\n${rest}`);
    expect(await save()).toBe(2);
  });
});
