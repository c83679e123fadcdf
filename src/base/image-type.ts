/** No SVG: it can hold script. */
const SIGNATURES: [type: string, opening: RegExp][] = [
  ['png', /^\x89PNG/],
  ['jpeg', /^\xff\xd8\xff/],
  ['gif', /^GIF8/],
  ['webp', /^RIFF.{4}WEBP/s],
  ['avif', /^.{4}ftypavi[fs]/s],
  ['bmp', /^BM.{4}\0{4}/s],
  ['tiff', /^(?:II\*\0|MM\0\*)/],
];

export const SIGNATURE_BYTES = 12;

/** Such as `png`, by the first bytes: hosts mislabel images, and send pages in their place. */
export function imageTypeOf(bytes: Uint8Array): string | undefined {
  const opening = String.fromCharCode(...bytes.subarray(0, SIGNATURE_BYTES));
  return SIGNATURES.find(([, signature]) => signature.test(opening))?.[0];
}
