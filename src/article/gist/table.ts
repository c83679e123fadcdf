import { parse } from 'csv-parse/sync';
import type { Parsers } from '../context.ts';
import { lines } from '../inlines.ts';
import type { Block } from '../nodes.ts';

/** Markdown pads every row to the widest, so one very wide row would multiply the size of an export. */
export const MAX_COLUMNS = 100;

export function tableBlocks(text: string, separator: ',' | '\t', parsers: Parsers): Block[] | undefined {
  // Spreadsheets in much of Europe save CSV with semicolons.
  const delimiter = separator === ',' && /^[^,\n]*;[^,\n]*$/.test(text.split('\n', 1).join('')) ? ';' : separator;
  const rows = parsers.attempt(() =>
    parse(text, { delimiter, skip_empty_lines: true, relax_quotes: separator === '\t' }),
  );
  if (!rows?.[0] || rows[0].length > MAX_COLUMNS) return undefined;
  return [{ type: 'table', rows: rows.map((row) => row.map(lines)) }];
}
