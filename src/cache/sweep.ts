import { open, opendir, readdir, stat, unlink } from 'node:fs/promises';
import { join } from 'node:path';
import { HOUR, MINUTE } from '../util/units.ts';
import { IMAGE } from './backend.ts';
import { keepUntilIn, roomFor, TIME_BYTES } from './disk-format.ts';

/** A full folder is brought down to this share, so that the next write does not call for another sweep. */
const LOW_WATER = 0.9;
const CONCURRENCY = 32;
/** Lower goes first. */
const RANKS: Record<string, number> = { [IMAGE]: 0, pause: 2 };

interface File {
  kind: string;
  name: string;
  bytes: number;
  keepUntil: number;
}

/** Removes what has expired, and then what does not fit. Resolves to what is left, and when to look again. */
export async function sweep(
  root: string,
  maxBytes: number,
  signal: AbortSignal,
): Promise<{ bytes: number; nextAt: number }> {
  const files: File[] = [];
  for (const folder of await readdir(root, { withFileTypes: true })) {
    if (!folder.isDirectory()) continue;
    for await (const names of batchesIn(join(root, folder.name))) {
      signal.throwIfAborted();
      const found = await Promise.all(names.map((name) => inspect(root, folder.name, name).catch(() => undefined)));
      files.push(...found.filter((file) => file !== undefined));
    }
  }

  let bytes = files.reduce((sum, file) => sum + file.bytes, 0);
  const nextAt = files.reduce((soonest, file) => Math.min(soonest, file.keepUntil), Date.now() + HOUR);
  if (bytes <= maxBytes) return { bytes, nextAt };
  files.sort((a, b) => (RANKS[a.kind] ?? 1) - (RANKS[b.kind] ?? 1) || a.keepUntil - b.keepUntil);
  for (const file of files) {
    // Only images make way for the sake of headroom, unless there are too few of them to matter.
    if (bytes <= maxBytes * (file.kind === IMAGE ? LOW_WATER : (1 + LOW_WATER) / 2)) break;
    await unlink(join(root, file.kind, file.name)).catch(() => {});
    bytes -= file.bytes;
  }
  return { bytes, nextAt };
}

async function* batchesIn(folder: string): AsyncIterable<string[]> {
  const names: string[] = [];
  for await (const { name } of await opendir(folder, { bufferSize: 1024 })) {
    if (names.push(name) === CONCURRENCY) yield names.splice(0);
  }
  yield names;
}

/** Undefined for a file that was due to go. Rejects where another process has just removed it. */
async function inspect(root: string, kind: string, name: string): Promise<File | undefined> {
  const path = join(root, kind, name);
  const { size, mtimeMs, ctimeMs } = await stat(path);
  // A file's own date says how long it is kept, which spares opening it. A copy of the folder may have lost the dates.
  const keepUntil = name.endsWith('.tmp') ? ctimeMs + MINUTE : mtimeMs > Date.now() ? mtimeMs : await restoreDate(path);
  if (keepUntil > Date.now()) return { kind, name, bytes: roomFor(size), keepUntil };
  await unlink(path);
  return undefined;
}

async function restoreDate(path: string): Promise<number> {
  const file = await open(path);
  try {
    const keepUntil = keepUntilIn((await file.read(Buffer.alloc(TIME_BYTES))).buffer);
    if (keepUntil > Date.now()) await file.utimes(new Date(), new Date(keepUntil)).catch(() => {});
    return keepUntil;
  } finally {
    await file.close();
  }
}
