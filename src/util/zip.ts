import { type Zippable, zipSync } from 'fflate';

export interface ZipEntry {
  path: string;
  bytes: Uint8Array;
  /** Stored without compression. */
  isStored?: boolean;
}

/** The entries keep their order, which EPUB depends on. */
export function zip(entries: ZipEntry[]): Uint8Array {
  const files: Zippable = {};
  for (const { path, bytes, isStored } of entries) files[path] = [bytes, { level: isStored ? 0 : 6 }];
  return zipSync(files);
}
