import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join, resolve } from 'node:path';
import { onTestFinished } from 'vitest';

/** The path of a program that a test needs. Without it the test skips and says why, except in CI, where it fails. */
export function need(context, ...names) {
  const paths = names.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  const found = paths.find((path) => existsSync(path));
  if (!found && process.env.CI) throw new Error(`${names[0]} is not on PATH, and CI may not skip this test.`);
  if (!found) context.skip(`${names[0]} is not on PATH`);
  return found;
}

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'offprint-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Starts a program that is killed when the test ends. `ended` resolves to the same object, with `status`. */
export function launch(command, args, { input, ...options } = {}) {
  const child = spawn(command, args, options);
  const run = { child, stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) {
    child[name].setEncoding('utf8').on('data', (text) => {
      run[name] += text;
    });
  }
  child.stdin.end(input);
  run.ended = once(child, 'close').then(([status]) => Object.assign(run, { status }));
  onTestFinished(() => child.kill('SIGKILL'));
  return run;
}

/** The built command, in an empty folder unless `cwd` says otherwise, with only the given settings. */
export function offprint(args, env, options) {
  return launch(process.execPath, [resolve('dist/src/cli.js'), ...args], { cwd: temporaryFolder(), env, ...options });
}
