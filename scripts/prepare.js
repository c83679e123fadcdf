// Installs and builds, so that `npm start`, `npm test` and an install from git each work on a fresh clone.
import { execSync } from 'node:child_process';
import { existsSync, rmSync, statSync } from 'node:fs';

const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
// Standard output belongs to the caller: `npm pack` prints its file name there.
const run = (command) => execSync(command, { stdio: ['ignore', process.stderr, process.stderr] });

// Otherwise npm links the package to its temporary clone while it is still unpacking, and then deletes that clone.
const { _PACOTE_NO_PREPARE_: isFromGit, npm_config_global, npm_config_install_links } = process.env;
if (isFromGit && npm_config_global === 'true' && npm_config_install_links !== 'true') {
  console.error('To install Offprint globally from git, add --install-links.');
  process.exit(1);
}

const hasCompiler = existsSync('node_modules/typescript');
// `prepare` also runs at the end of an install, which must not be started again from inside.
const mayBeOutdated = process.env.npm_lifecycle_event !== 'prepare';
const isOutdated = mayBeOutdated && changedAt('package-lock.json') > changedAt('node_modules/.package-lock.json');

// The flags undo what NODE_ENV=production, or an enclosing `npm install --global` or `--dry-run`, hands down.
if (!hasCompiler || isOutdated) run('npm ci --include=dev --ignore-scripts --global=false --dry-run=false --prefix .');
rmSync('dist', { recursive: true, force: true });
run('npm run --silent --global=false --prefix . build');
