import { buffer } from 'node:stream/consumers';
import { type Target, targetOf } from '../address/target.ts';
import { addressesIn, targetInText } from '../address/text.ts';
import { decodeSavedText } from '../base/saved-text.ts';

export interface Listed {
  /** As it was given, to name it by. */
  text: string;
  target: Target;
}

const COMMENT = /^#(?:\s|$)|^#+[^/]*$|^#https?:/;
/** A spreadsheet's header row, or Excel's note of its separator. */
const HEADER = /^sep=|^[^/]*\b(?:urls?|links?|address(?:es)?)\b[^/]*$/i;

/** The command's operands, with `-` replaced by the list on standard input. */
export async function readOperands(operands: string[]): Promise<Listed[]> {
  const piped = operands.includes('-') ? listedIn(decodeSavedText(await buffer(process.stdin))) : [];
  return operands.flatMap((text) => (text === '-' ? piped.splice(0) : { text, target: targetInText(text) }));
}

/** Takes a plain list, a Markdown list or a spreadsheet's rows. A line that names no post is kept, to be reported. */
export function listedIn(list: string): Listed[] {
  const lines = list.split('\n').map((line) => line.trim());
  const rows = lines.filter((line) => /[\p{L}\p{N}]/u.test(line) && !COMMENT.test(line) && !HEADER.test(line));
  return rows.flatMap((line) => {
    const found = addressesIn(line)
      .map((text) => ({ text, target: targetOf(text) }))
      .filter(({ target }) => target.kind !== 'none');
    return found.length > 0 ? found : { text: line, target: targetInText(line) };
  });
}
