import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

// Resolved as modules, so that files are found from src/ and dist/ alike, whatever the working folder.
const { resolve } = createRequire(import.meta.url);
const manifestPath = resolve('#package');

export const VERSION: string = JSON.parse(readFileSync(manifestPath, 'utf8')).version;

/** Worker threads run the compiled module in dist/, even when a test runs the source. */
export function builtModulePath(path: string): string {
  return resolve(`#built/${path}`);
}

export function readPublicFile(path: string): Buffer {
  return readFileSync(join(dirname(manifestPath), 'public', path));
}

export function readDependencyFile(specifier: string): Buffer {
  return readFileSync(resolve(specifier));
}
