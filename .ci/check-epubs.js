// Saves recorded posts as EPUB through the acceptance stand-ins, and runs epubcheck on each. No id means all of them.
import { execFileSync, spawn } from 'node:child_process';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';

const standIns = spawn('../shared/acceptance/run', ['upstream'], { stdio: ['ignore', 'pipe', 'inherit'] });
const folder = mkdtempSync(join(tmpdir(), 'offprint-epubs-'));
try {
  const [env, recorded] = [{}, []];
  for await (const line of createInterface(standIns.stdout)) {
    const [, id, name, value] = /^# \/p\/(\w+)|^export (\w+)=(.*)/.exec(line) ?? [];
    if (id) recorded.push(id);
    if (name) env[name] = value;
    if (Object.keys(env).length === 7) break;
  }
  if (!env.MEDIUM_URL) throw new Error('The stand-ins did not start.');

  const ids = process.argv.length > 2 ? process.argv.slice(2) : recorded;
  execFileSync(process.execPath, ['dist/src/cli.js', 'save', '--format', 'epub', '--out', folder, ...ids], { env });
  for (const name of readdirSync(folder)) {
    execFileSync('java', ['-XX:TieredStopAtLevel=1', '-jar', '/usr/bin/epubcheck', '--quiet', join(folder, name)], {
      stdio: 'inherit',
    });
  }
  console.log(`epubcheck: ${readdirSync(folder).length} passed, 0 failed`);
} finally {
  standIns.kill();
  rmSync(folder, { recursive: true });
}
