import type { Stats } from 'node:fs';
import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { errorCode } from '../../util/error-code.ts';
import { MINUTE } from '../../util/units.ts';
import { NAMESPACES, type Namespace } from '../namespaces.ts';
import { OWN_TEMPORARY_SUFFIX } from './files.ts';
import { sizeOnDisk } from './format.ts';
import type { DiskIo } from './io.ts';

export interface CacheFile {
  namespace: Namespace;
  name: string;
  bytes: number;
  lastUsedAt: number;
  /** To notice a use or a write after the scan. */
  mtimeMs: number;
}

/** Lists the folder's files without opening any. A subfolder that cannot be read is reported and skipped. */
export async function* scan(
  root: string,
  io: DiskIo,
  onError: (error: unknown) => void,
  namespaces: readonly Namespace[] = NAMESPACES,
): AsyncIterable<CacheFile> {
  for (const namespace of namespaces) {
    const names = await io
      .run(() => readdir(join(root, namespace)))
      .catch((error) => {
        if (errorCode(error) !== 'ENOENT') onError(error);
        return [];
      });
    for (const name of names) {
      if (name.endsWith(OWN_TEMPORARY_SUFFIX)) continue;
      // Another process may have just removed the file.
      const stats = await io.run(() => stat(join(root, namespace, name))).catch(() => undefined);
      if (stats)
        yield { namespace, name, bytes: sizeOnDisk(stats.size), lastUsedAt: lastUseOf(stats), mtimeMs: stats.mtimeMs };
    }
  }
}

export async function measure(root: string, io: DiskIo): Promise<Record<'posts' | 'images' | 'bytes', number>> {
  const totals = { posts: 0, images: 0, bytes: 0 };
  for await (const { namespace, bytes } of scan(root, io, () => {})) {
    totals.bytes += bytes;
    if (namespace === 'post') totals.posts += 1;
    if (namespace === 'image') totals.images += 1;
  }
  return totals;
}

/**
 * A date in the future is no real use: release 1.1.0 wrote the expiry there, and a clock may have been ahead. The time
 * of the file's last change, which the kernel sets, is used instead.
 */
function lastUseOf({ mtimeMs, ctimeMs }: Stats): number {
  return mtimeMs <= Date.now() + MINUTE ? mtimeMs : ctimeMs;
}
