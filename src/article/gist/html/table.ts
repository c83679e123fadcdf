import type { Alignment, Inline, Table } from '../../nodes.ts';
import { MAX_COLUMNS, toTable } from '../table.ts';
import type { HtmlContext } from './context.ts';
import { htmlInlines } from './inlines.ts';
import { attribute, childrenNamed, type Element, isHidden } from './parse.ts';

const ALIGNMENTS: Alignment[] = ['left', 'right', 'center'];

/** Undefined if the table is empty or too large. */
export function htmlTable(table: Element, context: HtmlContext): Table | undefined {
  const head = rowsIn(table, 'thead');
  const rows = [...head, ...rowsIn(table, 'tbody'), ...rowsIn(table, 'tfoot')];
  const grid = toGrid(rows, context);
  if (!grid) return undefined;

  const [firstRow = []] = rows;
  const startsWithHeadings = firstRow.every(isHeading);
  const headRows = head.length || Number(startsWithHeadings);
  const headColumns = Math.max(0, rows[headRows]?.findIndex((cell) => !isHeading(cell)) ?? 0);
  const align = firstRow.map((cell) => ALIGNMENTS.find((each) => each === attribute(cell, 'align')));
  return toTable(grid, { headRows, headColumns, align });
}

/** Each row as its cells. The parser puts rows that have no section into a <tbody>. */
function rowsIn(table: Element, section: string): Element[][] {
  return childrenNamed(table, section)
    .flatMap((each) => childrenNamed(each, 'tr'))
    .filter((row) => !isHidden(row))
    .map((row) => childrenNamed(row, 'th', 'td'));
}

function isHeading({ tagName }: Element): boolean {
  return tagName === 'th';
}

/** A cell that spans columns or rows leaves empty ones, so that every heading stands over its column. */
function toGrid(rows: Element[][], context: HtmlContext): Inline[][][] | undefined {
  /** For each column, the first row that no cell from above reaches into. */
  const freeFromRow: number[] = [];
  const grid: Inline[][][] = [];
  for (const [rowIndex, cells] of rows.entries()) {
    const row: Inline[][] = [];
    for (const cell of cells) {
      while ((freeFromRow[row.length] ?? 0) > rowIndex) row.push([]);
      if (row.length >= MAX_COLUMNS) return undefined;
      // Some programs write a large span to mean the whole row.
      const columns = Math.min(spanOf(cell, 'colspan'), MAX_COLUMNS - row.length);
      for (let offset = 0; offset < columns; offset += 1) {
        freeFromRow[row.length] = rowIndex + spanOf(cell, 'rowspan');
        row.push(offset === 0 ? htmlInlines(cell.childNodes, context) : []);
      }
    }
    grid.push(row);
  }
  return grid;
}

function spanOf(cell: Element, name: string): number {
  return Math.max(1, Number.parseInt(attribute(cell, name) ?? '', 10) || 1);
}
