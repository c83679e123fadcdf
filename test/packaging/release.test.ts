import { expect, it } from 'vitest';
import { VERSION } from '../../src/util/package.ts';
import { launch } from '../support/programs.ts';

const env = { GITHUB_SERVER_URL: 'https://forge.example', GITHUB_REPOSITORY: 'ann/fork' };
const notesFor = (tag) => launch(process.execPath, ['scripts/release-notes.js', tag], { env }).ended;

it("the release's notes are this version's entry alone, with absolute links", async () => {
  const { status, stdout } = await notesFor(`v${VERSION}`);
  expect(status).toBe(0);
  expect(stdout).toContain(`](https://forge.example/ann/fork/blob/v${VERSION}/docs/`);
  expect(stdout).not.toMatch(/^## /m);
});

it("a tag that is not this version's gets none", async () => {
  expect(await notesFor('v1.0.0')).toMatchObject({ status: 1, stdout: '' });
});
