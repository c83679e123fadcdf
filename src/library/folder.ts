// The folder that `offprint save` writes to.
import { lstatSync, mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { codeOf } from '../base/error-code.ts';
import { UsageError } from '../base/usage-error.ts';
import type { ExportedFile } from '../exporter.ts';

export const BUNDLE_TEXT = 'index.md';
const DRAFT = /^\.offprint-(\d+)\.part$/;

/** Makes the folder, and clears away what a killed run has left in it. */
export function prepareFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
    for (const name of readdirSync(folder)) {
      const writer = DRAFT.exec(name)?.[1];
      if (writer && !isRunning(Number(writer))) rmSync(join(folder, name), { recursive: true });
    }
  } catch (error) {
    throw new UsageError(`Cannot use ${JSON.stringify(folder)} as the folder for --out (${codeOf(error)}).`);
  }
}

/**
 * Writes a draft and then gives it a free name, so that no half file is ever seen. It is synchronous so that a signal's
 * listener cannot run in between. Returns where the file went, and why there.
 */
export function writeNew(folder: string, { name, chunks, beside }: ExportedFile): string {
  const draft = join(folder, `.offprint-${process.pid}.part`);
  try {
    if (beside) mkdirSync(draft, { recursive: true });
    writeFileSync(beside ? join(draft, BUNDLE_TEXT) : draft, Buffer.concat(chunks));
    for (const picture of beside ?? []) writeFileSync(join(draft, picture.name), picture.bytes);
    for (let copy = 1; ; copy += 1) {
      const path = join(folder, copy === 1 ? name : name.replace(/\.|$/, `-${copy}$&`));
      if (lstatSync(path, { throwIfNoEntry: false })) continue;
      renameSync(draft, path);
      return copy === 1 ? path : `${path}, since ${name} already exists`;
    }
  } finally {
    rmSync(draft, { recursive: true, force: true });
  }
}

function isRunning(pid: number): boolean {
  try {
    return pid !== process.pid && process.kill(pid, 0);
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}
