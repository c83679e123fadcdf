/** Room for any usual page. Given room for the worst case, Node encodes several times faster than `Buffer.from`. */
const scratch = Buffer.allocUnsafeSlow(512 * 1024);

/** The text's bytes, in a buffer of exactly their size, so that a cache can count what it holds. */
export function utf8(text: string): Uint8Array<ArrayBuffer> {
  const fits = text.length * 3 <= scratch.length;
  return new Uint8Array(fits ? scratch.subarray(0, scratch.write(text)) : Buffer.from(text));
}
