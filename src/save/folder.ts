// The folder that `offprint save` writes to.
import { lstatSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { ExportedFile } from '../export/exporter.ts';
import { errorCode } from '../util/error-code.ts';
import { UsageError } from '../util/usage-error.ts';

export const BUNDLE_INDEX = 'index.md';
const TEMPORARY_FILE = /^\.offprint-(\d+)\.part$/;

/** Makes the folder, and clears away what a killed run has left in it. */
export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of readdirSync(folder)) {
      const writer = TEMPORARY_FILE.exec(name)?.[1];
      if (writer && !isRunning(Number(writer))) rmSync(join(folder, name), { recursive: true });
    }
  } catch (error) {
    throw new UsageError(`Cannot use ${JSON.stringify(folder)} as the folder for --out (${errorCode(error)}).`);
  }
}

/**
 * Writes a temporary file and renames it to a free name, so that a partial file is never seen. It is synchronous so
 * that a signal listener cannot run in between. Returns the path.
 */
export function writeUnderFreeName(folder: string, { name, bytes, bundleImages }: ExportedFile): string {
  const temporary = join(folder, `.offprint-${process.pid}.part`);
  try {
    if (bundleImages) mkdirSync(temporary, { recursive: true });
    writeFileSync(bundleImages ? join(temporary, BUNDLE_INDEX) : temporary, bytes);
    for (const image of bundleImages ?? []) writeFileSync(join(temporary, image.name), image.bytes);
    for (let copy = 1; ; copy += 1) {
      const path = join(folder, copy === 1 ? name : name.replace(/\.|$/, `-${copy}$&`));
      if (lstatSync(path, { throwIfNoEntry: false })) continue;
      renameSync(temporary, path);
      return path;
    }
  } finally {
    rmSync(temporary, { recursive: true, force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) === 'EPERM';
  }
}
