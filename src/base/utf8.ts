import { isUtf8, transcode } from 'node:buffer';

/** Room for any usual page. Given room for the worst case, Node encodes several times faster than `Buffer.from`. */
const scratch = Buffer.allocUnsafeSlow(512 * 1024);

/** Lends the text's bytes to `use`, which must copy what it keeps. */
export function withUtf8<T>(text: string, use: (bytes: Uint8Array) => T): T {
  const fits = text.length * 3 < scratch.length;
  return use(fits ? scratch.subarray(0, scratch.write(text)) : Buffer.from(text));
}

/** As Buffer's `toString`, which is slower in Node 20, and in Node 26 leaves holes in the heap that outgrow the cache. */
export function fromUtf8(bytes: Uint8Array): string {
  return isUtf8(bytes) ? transcode(bytes, 'utf8', 'utf16le').toString('utf16le') : Buffer.from(bytes).toString();
}

/** The bytes in a buffer of their own. A view of a larger one would keep all of it alive, uncounted. */
export function owned(bytes: Uint8Array): Uint8Array {
  return bytes.length === bytes.buffer.byteLength ? bytes : new Uint8Array(bytes);
}
