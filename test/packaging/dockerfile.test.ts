// Replays the Dockerfile without Docker: each stage is a folder that holds only what the stage copies.
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { launch, temporaryFolder } from '../support/programs.ts';
import { expectToServe, shell } from './serving.ts';

const NOBODY = 65534;

async function replay(dockerfile, ignored) {
  const stages = new Map();
  let stage = {};
  for (const [, instruction, text] of dockerfile.matchAll(/^([A-Z]+) (.*)$/gm)) {
    const words = text.split(' ');
    if (instruction === 'FROM') {
      stage = { root: temporaryFolder(), env: {} };
      chmodSync(stage.root, 0o755);
      stages.set(words[2], stage);
    } else if (instruction === 'WORKDIR') {
      stage.cwd = join(stage.root, text);
      mkdirSync(stage.cwd);
    } else if (instruction === 'COPY') {
      const from = words[0].startsWith('--from=') ? stages.get(words.shift().split('=')[1]).root : '.';
      const to = words.pop();
      for (const source of words) {
        expect(ignored).not.toContain(source);
        cpSync(join(from, source), join(stage.cwd, to, to.endsWith('/') ? source : ''), {
          recursive: true,
          verbatimSymlinks: true,
        });
      }
    } else if (instruction === 'RUN') await shell(text, stage.cwd, stage.env);
    else if (instruction === 'ENV') Object.assign(stage.env, Object.fromEntries(words.map((pair) => pair.split('='))));
    else if (['USER', 'EXPOSE', 'HEALTHCHECK', 'ENTRYPOINT', 'CMD'].includes(instruction)) stage[instruction] = text;
    else throw new Error(`The replay does not know ${instruction}.`);
  }
  return stage;
}

it("the Dockerfile's steps give a small tree that serves as a user who cannot write to it", {
  timeout: 600_000,
}, async () => {
  const image = await replay(readFileSync('Dockerfile', 'utf8'), readFileSync('.dockerignore', 'utf8').split('\n'));
  const files = readdirSync(image.cwd, { recursive: true });
  expect(files.filter((path) => /\.node$|^node_modules\/(typescript|vitest)\/package\.json$|^src$/.test(path))).toEqual(
    [],
  );
  expect(image.USER).toBe('node');

  const options = { cwd: image.cwd, ...(process.getuid() === 0 && { uid: NOBODY, gid: NOBODY }) };
  const command = [...JSON.parse(image.ENTRYPOINT), ...JSON.parse(image.CMD)];
  const { env, run } = await expectToServe(command, { ...options, env: image.env });
  const [program, ...args] = JSON.parse(image.HEALTHCHECK.split(' CMD ')[1]);
  const health = async () => (await launch(program, args, { ...options, env }).ended).status;
  expect(await health()).toBe(0);
  run.child.kill('SIGTERM');
  expect([(await run.ended).status, await health()]).toEqual([0, 1]);
});
