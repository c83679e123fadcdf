import type { Child, FC } from 'hono/jsx';
import { type Inline, plainText, type Table } from '../../src/article/nodes.ts';
import type { ViewProps } from './context.ts';
import { ENGLISH } from './english.ts';
import { dir, inlines } from './inlines.tsx';

/** A longer table is folded. The stylesheet shows its first rows until the <details> after it is opened. */
const MAX_UNFOLDED_ROWS = 25;
/** Only a longer cell wraps, so that a wide table scrolls instead of cramping its cells. */
const MAX_UNWRAPPED_LENGTH = 24;

export const TableView: FC<ViewProps<Table>> = ({ node: { rows, headRows, headColumns, align }, context }) => {
  function cell(content: Inline[], column: number, isHeading: boolean): Child {
    const Cell = isHeading ? 'th' : 'td';
    const isLong = plainText(content).length > MAX_UNWRAPPED_LENGTH;
    const classes = [align[column] && `align-${align[column]}`, isLong && 'long'].filter(Boolean).join(' ');
    return (
      <Cell class={classes || undefined} dir={dir(content, context)}>
        {inlines(content, context)}
      </Cell>
    );
  }
  const row = (cells: Inline[][], headings: number): Child => (
    <tr>{cells.map((content, column) => cell(content, column, column < headings))}</tr>
  );
  const head = rows.slice(0, headRows);
  const body = rows.slice(headRows);
  return (
    <>
      {/* What scrolls sideways takes the focus, so that a keyboard can scroll it. */}
      <div class="table-wrapper" tabindex={0}>
        <table>
          {head.length > 0 && <thead>{head.map((cells) => row(cells, Infinity))}</thead>}
          <tbody>{body.map((cells) => row(cells, headColumns))}</tbody>
        </table>
      </div>
      {body.length > MAX_UNFOLDED_ROWS && !context.isEpub && (
        <details class="table-fold" {...ENGLISH}>
          <summary>All {body.length} rows</summary>
        </details>
      )}
    </>
  );
};
