/** Room for any usual page. Given room for the worst case, Node encodes several times faster than `Buffer.from`. */
const scratch = Buffer.allocUnsafeSlow(512 * 1024);

/** Lends the text's bytes to `use`, which must copy what it keeps. */
export function withUtf8<T>(text: string, use: (bytes: Uint8Array) => T): T {
  const fits = text.length * 3 <= scratch.length;
  return use(fits ? scratch.subarray(0, scratch.write(text)) : Buffer.from(text));
}
