import { expect, onTestFinished } from 'vitest';
import { freePort, get, until } from '../support/instance.ts';
import { code } from '../support/posts.ts';
import { launch } from '../support/programs.ts';
import { startStandIn } from '../support/stand-in.ts';

/** The machine's environment, without what the enclosing `npm run` added to it. */
export const MACHINE = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^(npm_|NODE_ENV$)/.test(name))),
  PATH: process.env.PATH.split(':')
    .filter((folder) => !folder.includes('node_modules'))
    .join(':'),
};

export async function shell(command, cwd, env = {}) {
  const { status, stdout, stderr } = await launch('sh', ['-c', command], { cwd, env: { ...MACHINE, ...env } }).ended;
  expect(status, `${command}\n${stdout}${stderr}`).toBe(0);
  return stdout.trim();
}

/** Starts the command that `commandFor` gives for some settings, and reads an article with its styles and fonts. */
export async function expectToServe(commandFor, options) {
  const [medium, port] = [await startStandIn(), await freePort()];
  const env = { ...medium.env, PORT: String(port) };
  const [command, ...args] = commandFor(env);
  const run = launch(command, args, { ...options, env: { ...MACHINE, ...env }, detached: true });
  // npm and buildah stand between, so the whole group is stopped.
  const stop = async () => {
    if (run.child.exitCode === null && !run.child.signalCode) process.kill(-run.child.pid, 'SIGTERM');
    await run.ended;
  };
  onTestFinished(stop);
  await until(() => run.stdout.includes('is ready') || run.child.exitCode !== null, 300);
  expect(run.stdout, run.stderr).toContain('is ready');

  const read = (path) => get(`http://127.0.0.1:${port}`, path);
  const article = await read(`/${medium.add(['Served.', code('let a', 'javascript')])}`);
  const styles = await read(article.find('link').find(({ rel }) => rel === 'stylesheet').href);
  const font = await read(`/_/assets/${/url\("(.*?)"/.exec(styles.text)[1]}`);
  expect(article.byId('n0').text).toBe('Served.');
  expect(font.text.slice(0, 4)).toBe('wOF2');
  expect((await read('/example?format=epub')).status).toBe(200);
  expect(article.text).toContain('hljs-keyword');
  return { port, stop };
}
