// CACHE_DIR/v1/KIND/HASH: eight bytes that say until when it is kept, and then the sealed entry.
import { join } from 'node:path';
import { decrypt, encrypt, hashedKey } from './encryption.ts';

export const FORMAT = 'v1';
export const TIME_BYTES = 8;
const BLOCK_BYTES = 4096;

export function targetPath(root: string, kind: string, key: string): string {
  return join(root, kind, hashedKey(key));
}

export function toFile(key: string, bytes: Uint8Array, keepUntil: number): Buffer[] {
  const time = Buffer.alloc(TIME_BYTES);
  time.writeDoubleBE(keepUntil);
  return [time, encrypt(key, bytes)];
}

/** Undefined for a damaged file. */
export function fromFile(key: string, file: Buffer): Uint8Array | undefined {
  return decrypt(key, file.subarray(TIME_BYTES));
}

export function keepUntilIn(file: Buffer): number {
  return file.readDoubleBE();
}

/** What a file takes of the disk. */
export function roomFor(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}
