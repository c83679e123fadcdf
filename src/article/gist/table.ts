import { type Alignment, type Inline, plainText, type Table } from '../nodes.ts';

/** Every row is padded to the widest, so one very wide row would multiply a table's size. */
export const MAX_COLUMNS = 100;
const MAX_CELLS = 50_000;

const NUMBER = /^[-+−(]?[$€£¥]?[-−]?(?:\d[\d,.'\u00a0\u202f]{0,40}|\.\d+)(?:e[-+]?\d+)?\)? ?[%€]?$/i;
/** What a column of numbers has in place of a value. */
const NO_VALUE = /^(?:|[-–—?]|\.{3}|…|nan|n\/?a|<na>|null|none|-?inf)$/i;

interface Layout {
  headRows: number;
  headColumns?: number;
  /** What the author chose, by column. */
  align?: (Alignment | undefined)[];
}

/** Evens out the rows, and sets numbers to the right. Undefined if the table is empty or too large. */
export function toTable(givenRows: Inline[][][], { headRows, headColumns = 0, align = [] }: Layout): Table | undefined {
  // Empty columns at the end, as after a trailing comma, are dropped.
  const width = givenRows.reduce((widest, row) => Math.max(widest, row.findLastIndex(hasContent) + 1), 0);
  if (width === 0 || width > MAX_COLUMNS || width * givenRows.length > MAX_CELLS) return undefined;

  const columns = Array.from({ length: width }, (_, column) => column);
  const rows = givenRows.map((row) => columns.map((column) => row[column] ?? []));
  const body = rows.slice(headRows);
  return {
    type: 'table',
    rows,
    headRows,
    headColumns,
    align: columns.map((column) => align[column] ?? (holdsNumbers(body, column) ? 'right' : undefined)),
  };
}

function hasContent(cell: Inline[]): boolean {
  return cell.length > 0;
}

function holdsNumbers(rows: Inline[][][], column: number): boolean {
  const values = rows.map((row) => plainText(row[column] ?? []).trim()).filter((text) => !NO_VALUE.test(text));
  return values.length > 0 && values.every((text) => NUMBER.test(text));
}
