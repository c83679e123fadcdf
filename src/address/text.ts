import { MEDIUM } from './domains.ts';
import { firstOf, MAX_ADDRESS_LENGTH, OVERLONG, type Target, targetOf } from './target.ts';

/** The addresses in whatever was pasted: a sentence, a Markdown link, a row of a spreadsheet, a bare id. */
export function addressesIn(text: string): string[] {
  const words = text
    // Apps put invisible marks around what they copy.
    .replace(/[\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/g, '')
    .replace(/medium:\/\//gi, `${MEDIUM}/`)
    .split(/[\s<>"“”|]+|\]\(|[,;](?=https?:)/)
    .map((word) => word.replace(/^[^\w/@%]+|^[^/?]*?(?=https?:\/)/i, ''))
    .filter(Boolean);
  // In a sentence, a word such as `c0ffee` is only a word.
  return words.length === 1 ? words : words.filter((word) => word.includes('/'));
}

export function targetInText(text: string): Target {
  return text.length > MAX_ADDRESS_LENGTH ? OVERLONG : firstOf(addressesIn(text).map(targetOf));
}
