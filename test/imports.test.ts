import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';

/** A file may import from its own folder, and from any layer below its own. */
const LAYERS = [
  'cli',
  'commands',
  'web save',
  'runtime',
  'export',
  'posts',
  'medium',
  'images github',
  'views',
  'upstream',
  'cache',
  'config',
  'article',
  'url',
  'monitor',
  'util',
];
const PURE = ['views', 'article', 'url'];
const INPUT_OUTPUT = /^(node:(fs|http|net)|undici|src\/(upstream|cache|monitor|util\/package))/;

const partOf = (path) => /^(?:src\/)?([\w-]+)/.exec(path)[1];
const layerOf = (path) => LAYERS.findIndex((layer) => layer.split(' ').includes(partOf(path)));
const imports = ['src', 'views']
  .flatMap((root) => readdirSync(root, { recursive: true }).map((name) => join(root, name)))
  .filter((file) => /\.tsx?$/.test(file))
  .flatMap((file) =>
    [...readFileSync(file, 'utf8').matchAll(/(?:from |import\()'(.+?)'/g)].map(([, name]) => ({
      file,
      target: name.startsWith('.') ? join(dirname(file), name) : name,
    })),
  );

it('imports point down', () => {
  const between = imports.filter(
    ({ file, target }) => /^(src|views)\//.test(target) && partOf(file) !== partOf(target),
  );
  expect(between.length).toBeGreaterThan(100);
  expect(between.filter(({ file, target }) => layerOf(file) < 0 || layerOf(target) <= layerOf(file))).toEqual([]);
});

it('the pure parts do no I/O', () => {
  expect(imports.filter(({ file, target }) => PURE.includes(partOf(file)) && INPUT_OUTPUT.test(target))).toEqual([]);
});

it('the thread that serves readers loads no heavy library', () => {
  const loaded = new Set(['dist/src/commands/serve.js']);
  for (const file of loaded) {
    const source = file.startsWith('dist/') ? readFileSync(file, 'utf8') : '';
    for (const [, name] of source.matchAll(/^import .*from ["'](.*)["']/gm))
      loaded.add(name.startsWith('.') ? join(dirname(file), name) : name);
  }
  expect(loaded).toContain('undici');
  expect(
    [...loaded].filter((name) => /^(?:lowlight|mdast|micromark|temml|parse5|csv-parse|fast-xml|franc)/.test(name)),
  ).toEqual([]);
});
