import { asBuffer } from './bytes.ts';

/** No SVG: it can hold script. */
const SIGNATURES: [type: string, signature: RegExp][] = [
  ['png', /^\x89PNG/],
  ['jpeg', /^\xff\xd8\xff/],
  ['gif', /^GIF8/],
  ['webp', /^RIFF.{4}WEBP/s],
  ['avif', /^.{4}ftypavi[fs]/s],
  ['bmp', /^BM.{4}\0{4}/s],
  ['tiff', /^(?:II\*\0|MM\0\*)/],
];

export const SIGNATURE_BYTES = 12;

/** An image's type, such as `png`, from its first bytes. Hosts mislabel images, and send HTML in their place. */
export function detectImageType(bytes: Uint8Array): string | undefined {
  const signature = asBuffer(bytes).toString('latin1', 0, SIGNATURE_BYTES);
  return SIGNATURES.find(([, pattern]) => pattern.test(signature))?.[0];
}
