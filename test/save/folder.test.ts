import { readdirSync, readFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { writeUnderFreeName } from '../../src/save/folder.ts';
import { temporaryFolder } from '../support/programs.ts';

it.each([
  ['a file', { name: 'rye.md' }, ['rye.md', 'rye-2.md', 'rye-3.md'], ''],
  ['a bundle', { name: 'rye', bundleImages: [] }, ['rye', 'rye-2', 'rye-3'], 'index.md'],
])('%s never overwrites another', (_, file, names, inside) => {
  const folder = temporaryFolder();
  const paths = names.map((name) => writeUnderFreeName(folder, { ...file, bytes: Buffer.from(name) }));
  expect(paths.map((path) => basename(path))).toEqual(names);
  expect(paths.map((path) => readFileSync(join(path, inside), 'utf8'))).toEqual(names);
  expect(readdirSync(folder)).toHaveLength(3);
});
