import type { PhrasingContent } from 'mdast';
import type { Formula } from '../article/nodes.ts';

/**
 * What a Markdown viewer that knows no math would take for a tag, an image, a link or a Hugo shortcode. A space in the
 * middle of each defuses it, and means nothing to TeX.
 */
const MARKUP_START = /<(?=[a-z/!?])|!(?=\[)|\](?=[([:])|\{(?=\{<)/gi;

/** A formula is written between dollars and unescaped, so it is kept to one line, in which no block can start. */
export function formulaToMarkdown({ value, tex, isDisplay }: Formula, isInTable: boolean): PhrasingContent {
  // A backtick could pair with one of a neighbour's code, and expose that code as markup.
  if (tex.includes('`')) return { type: 'inlineCode', value: value.replace(/\s+/g, ' ') };

  const withoutComments = tex.replace(/\\.|%.*/g, (found) => (found.startsWith('%') ? '' : found));
  let line = withoutComments.replace(/\s+/g, ' ').trim().replace(MARKUP_START, '$& ');
  if (isInTable) line = line.replaceAll('\\|', '\\Vert{}').replaceAll('|', '\\vert{}');
  const dollars = isDisplay ? '$$' : '$';
  return { type: 'html', value: `${dollars}${line}${dollars}` };
}
