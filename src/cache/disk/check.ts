// Checks on the cache folder, for the start of a process and for `doctor`. None of them leaves anything behind.
import { randomUUID } from 'node:crypto';
import { access, constants, rm, stat, writeFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { errorCode } from '../../util/error-code.ts';
import { NAMESPACES } from '../namespaces.ts';
import type { Owner } from './files.ts';
import { FORMAT } from './format.ts';

const { R_OK, W_OK, X_OK } = constants;

/** The path itself, or its nearest ancestor that exists. */
export async function nearestExisting(path: string): Promise<string> {
  return (await isAccessible(path)) || dirname(path) === path ? path : nearestExisting(dirname(path));
}

/** Tries a write where entries would go, and resolves to the error's code. */
export async function writeError(folder: string): Promise<string | undefined> {
  const probe = join(await nearestExisting(join(folder, FORMAT)), `${randomUUID()}.tmp`);
  try {
    await writeFile(probe, 'probe');
    return undefined;
  } catch (error) {
    return errorCode(error) ?? 'unknown error';
  } finally {
    await rm(probe, { force: true }).catch(() => {});
  }
}

export function isDiskFull(code: string | undefined): boolean {
  return code === 'ENOSPC' || code === 'EDQUOT';
}

/** The service's user, if this process runs as root in a folder that belongs to someone else. */
export async function ownerOtherThanRoot(folder: string): Promise<Owner | undefined> {
  if (process.getuid?.() !== 0) return undefined;
  const owner = await stat(folder).catch(() => undefined);
  return owner?.uid ? { uid: owner.uid, gid: owner.gid } : undefined;
}

/** The subfolders that the service cannot use, as an older release leaves them when it is run as root. */
export async function inaccessibleSubfolders(folder: string): Promise<string[]> {
  const service = await ownerOtherThanRoot(folder);
  const inaccessible: string[] = [];
  for (const name of [FORMAT, ...NAMESPACES.map((namespace) => join(FORMAT, namespace))]) {
    const path = join(folder, name);
    const stats = await stat(path).catch(() => undefined);
    if (!stats) continue;
    // Access checks always pass for root, so compare the folder's owner instead.
    const isUsable = service ? stats.uid === service.uid : await isAccessible(path, R_OK | W_OK | X_OK);
    if (!isUsable) inaccessible.push(name);
  }
  return inaccessible;
}

/** By default, whether it exists. */
export function isAccessible(path: string, mode?: number): Promise<boolean> {
  return access(path, mode).then(
    () => true,
    () => false,
  );
}
