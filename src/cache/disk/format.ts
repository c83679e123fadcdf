// An entry's file is CACHE_DIR/v1/NAMESPACE/HASHED_KEY. Its modification time is the entry's last use.
import { decrypt, encrypt } from '../encryption.ts';

export const FORMAT = 'v1';
/** A file starts with its expiry time. Release 1.1.0 reads that, and may share the folder. */
const HEADER_BYTES = 8;
const BLOCK_BYTES = 4096;

export function encodeFile(key: string, bytes: Uint8Array, expiresAt: number): Buffer[] {
  const header = Buffer.alloc(HEADER_BYTES);
  header.writeDoubleBE(expiresAt);
  return [header, encrypt(key, bytes)];
}

/** Undefined for a damaged file. */
export function decodeFile(key: string, file: Buffer): Uint8Array | undefined {
  return decrypt(key, file.subarray(HEADER_BYTES));
}

export function sizeOnDisk(bytes: number): number {
  return Math.ceil(bytes / BLOCK_BYTES) * BLOCK_BYTES;
}
