// An entry is stored under one hash of its key, and encrypted with another. What a Friend Link opens can then be read
// only by someone who has the link, and an entry that we did not write counts as a miss.
import { createCipheriv, createDecipheriv, createHash, randomBytes } from 'node:crypto';

const CIPHER = 'aes-256-gcm';
const NONCE_BYTES = 12;
const TAG_BYTES = 16;

function digest(purpose: 'name' | 'secret', key: string): Buffer {
  return createHash('sha256').update(`${purpose}:${key}`).digest();
}

export function hashedKey(key: string): string {
  return digest('name', key).toString('base64url');
}

export function encrypt(key: string, bytes: Uint8Array): Buffer {
  const nonce = randomBytes(NONCE_BYTES);
  const cipher = createCipheriv(CIPHER, digest('secret', key), nonce);
  return Buffer.concat([nonce, cipher.update(bytes), cipher.final(), cipher.getAuthTag()]);
}

/** Undefined if the bytes are damaged, or were not encrypted with this key. */
export function decrypt(key: string, encrypted: Buffer): Uint8Array | undefined {
  try {
    const nonce = encrypted.subarray(0, NONCE_BYTES);
    const decipher = createDecipheriv(CIPHER, digest('secret', key), nonce, { authTagLength: TAG_BYTES });
    decipher.setAuthTag(encrypted.subarray(-TAG_BYTES));
    const bytes = decipher.update(encrypted.subarray(NONCE_BYTES, -TAG_BYTES));
    decipher.final();
    return bytes;
  } catch {
    return undefined;
  }
}
