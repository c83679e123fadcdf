import { parse } from 'csv-parse/sync';
import type { Parsers } from '../context.ts';
import { lines } from '../inlines.ts';
import type { Block } from '../nodes.ts';
import { toTable } from './table.ts';

export function csvBlocks(text: string, separator: ',' | '\t', parsers: Parsers): Block[] | undefined {
  // Spreadsheets in much of Europe save CSV with semicolons.
  const hasSemicolons = separator === ',' && /^[^,\n;]*;[^,\n]*(?:\n|$)/.test(text);
  const records = parsers.attempt(() =>
    parse(text, {
      delimiter: hasSemicolons ? ';' : separator,
      skip_empty_lines: true,
      relax_column_count: true,
      relax_quotes: true,
      // A quoted field may follow `, `. A tab is not trimmed, since it is the delimiter.
      ltrim: separator === ',',
    }),
  );
  const rows = records?.map((record) => record.map(lines));
  const table = rows && toTable(rows, { headRows: 1 });
  return table && [table];
}
