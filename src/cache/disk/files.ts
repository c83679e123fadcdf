import { randomUUID } from 'node:crypto';
import { lchown, mkdir, rename, rm, stat, utimes, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';

/** A process writes one file at a time, so one suffix is enough. It lets the sweep spare the write in progress. */
export const OWN_TEMPORARY_SUFFIX = `.${randomUUID()}.tmp`;

export interface Owner {
  uid: number;
  gid: number;
}

interface WriteOptions {
  /** Without a flush, a power cut can leave the renamed file empty. */
  flush: boolean;
  usedAt: Date;
  /** For a process that runs as root: the user to give new files and folders to. */
  owner?: Owner;
}

/** The file appears whole or not at all. */
export async function writeAtomically(
  path: string,
  parts: Buffer[],
  { flush, usedAt, owner }: WriteOptions,
): Promise<void> {
  await makeFolder(dirname(path), owner);
  const temporary = path + OWN_TEMPORARY_SUFFIX;
  try {
    await writeFile(temporary, parts, { flush });
    if (owner) await giveTo(owner, temporary);
    // Some file systems cannot set dates, and the write time is close enough.
    await utimes(temporary, usedAt, usedAt).catch(() => {});
    await rename(temporary, path);
  } catch (error) {
    await rm(temporary, { force: true });
    throw error;
  }
}

/** A file's date never moves backwards, so a clock that is behind cannot make it look unused. */
export async function recordUse(path: string, now: Date): Promise<void> {
  const { mtime } = await stat(path);
  const usedAt = mtime > now ? mtime : now;
  await utimes(path, usedAt, usedAt);
}

async function makeFolder(path: string, owner: Owner | undefined): Promise<void> {
  const firstCreated = await mkdir(path, { recursive: true });
  if (!owner || !firstCreated) return;
  for (let folder = path; folder.length >= firstCreated.length; folder = dirname(folder)) await giveTo(owner, folder);
}

/** Root may lack the right to do this, in a container. The start-up check then reports the folder. */
function giveTo({ uid, gid }: Owner, path: string): Promise<void> {
  return lchown(path, uid, gid).catch(() => {});
}
