import { join } from 'node:path';
import { expect, it } from 'vitest';
import { temporaryFolder } from '../support/programs.ts';
import { expectToServe, shell } from './serving.ts';

const SOURCES = {
  // From a clone, since packing rebuilds dist/, and a clone must be able to do it with nothing installed.
  async 'npm pack'() {
    const clone = temporaryFolder();
    await shell(`git clone --quiet "${process.cwd()}" .`, clone);
    return join(clone, await shell('npm pack --silent', clone));
  },
  'a git URL': async () => `git+file://${process.cwd()}`,
};

it.for(Object.keys(SOURCES))(
  'installed from %s, the last commit serves from any folder',
  { timeout: 600_000 },
  async (source) => {
    const prefix = temporaryFolder();
    await shell(
      `npm install --global --install-links --allow-git=root --prefix "${prefix}" "${await SOURCES[source]()}"`,
      prefix,
    );
    await expectToServe(() => [join(prefix, 'bin/offprint')], { cwd: temporaryFolder() });
  },
);

it('a global install from git without --install-links works, or says what to add', { timeout: 600_000 }, async () => {
  const prefix = temporaryFolder();
  const output = await shell(
    `npm install --global --allow-git=root --prefix "${prefix}" "git+file://${process.cwd()}" 2>&1 || echo REFUSED`,
    prefix,
  );
  if (output.endsWith('REFUSED')) expect(output).toContain('add --install-links');
  else await expectToServe(() => [join(prefix, 'bin/offprint')], { cwd: temporaryFolder() });
});

it('`npm start` serves from a fresh clone', { timeout: 600_000 }, async () => {
  const clone = temporaryFolder();
  await shell(`git clone --quiet "${process.cwd()}" .`, clone);
  await expectToServe(() => ['npm', 'start'], { cwd: clone });
});
