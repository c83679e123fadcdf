import { setImmediate } from 'node:timers/promises';

export interface ZipEntry {
  path: string;
  bytes: Uint8Array;
  /** As it is: for what does not compress. */
  isStored?: boolean;
}

/** The archive in pieces. A stored entry's piece is its own bytes, so a book of pictures is not held twice. */
export async function zip(entries: ZipEntry[]): Promise<Uint8Array[]> {
  const archive = new (await import('yazl')).ZipFile();
  const chunks: Uint8Array[] = [];
  const ended = new Promise((resolve, reject) => {
    archive.outputStream
      .on('data', (chunk) => chunks.push(chunk))
      .on('end', resolve)
      .on('error', reject);
  });
  for (const { path, bytes, isStored } of entries) {
    // EPUB forbids the extra field that holds any other timestamp.
    archive.addBuffer(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length), path, {
      compress: !isStored,
      forceDosTimestamp: true,
    });
    // Each entry is summed at once, so other readers get a turn between them.
    await setImmediate();
  }
  archive.end();
  await ended;
  return chunks;
}
