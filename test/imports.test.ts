import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';

/** A file may import from its own part, and from any floor below its own. */
const FLOORS = [
  'cli',
  'commands',
  'web library',
  'services',
  'reader exporter',
  'export',
  'medium github',
  'views',
  'upstream',
  'store',
  'config',
  'article',
  'address',
  'monitor',
  'base',
];
const PURE = ['views', 'article', 'address'];
const INPUT_OUTPUT = /^(node:(fs|http|net)|undici|src\/(upstream|store|monitor|base\/package))/;

const partOf = (path) => /^(?:src\/)?([\w-]+)/.exec(path)[1];
const floorOf = (path) => FLOORS.findIndex((floor) => floor.split(' ').includes(partOf(path)));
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
  expect(between.filter(({ file, target }) => floorOf(file) < 0 || floorOf(target) <= floorOf(file))).toEqual([]);
});

it('the pure parts do no I/O', () => {
  expect(imports.filter(({ file, target }) => PURE.includes(partOf(file)) && INPUT_OUTPUT.test(target))).toEqual([]);
});
