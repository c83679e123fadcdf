import { type Article, type Block, codeText, type Inline } from './nodes.ts';

/** How many characters of code fit in the text column, and how many of those its line numbers take. */
const CODE_COLUMNS = 72;
const LINE_NUMBER_COLUMNS = 5;
const MAX_NARROW_TABLE_COLUMNS = 6;

/** Whether anything stands in the margin or reaches into it. If not, the text is centred without one. */
export function usesMargin({ children }: Article, showsSidenotes: boolean): boolean {
  return children.some((block) => reachesMargin(block) || (showsSidenotes && hasSidenote(block)));
}

/** Whether the block is, or holds, code or a table that does not fit in the text column. */
export function isWiderThanColumn(block: Block): boolean {
  switch (block.type) {
    case 'gist':
      return block.files.some(({ children }) => children.some(isWiderThanColumn));
    case 'blockquote':
      return block.children.some(isWiderThanColumn);
    case 'table':
      return block.align.length > MAX_NARROW_TABLE_COLUMNS;
    case 'code': {
      const columns = block.hasLineNumbers ? CODE_COLUMNS - LINE_NUMBER_COLUMNS : CODE_COLUMNS;
      const lines = codeText(block).split('\n');
      return lines.some((line) => line.replaceAll('\t', '    ').trimEnd().length > columns);
    }
    default:
      return false;
  }
}

function reachesMargin(block: Block): boolean {
  if (block.type === 'figure' && block.layout === 'left') return false;
  if (block.type === 'figure' && (block.layout === 'wide' || block.layout === 'row')) return true;
  return ('caption' in block && block.caption.length > 0) || isWiderThanColumn(block);
}

function hasSidenote(node: Block | Inline): boolean {
  if (node.type === 'link' && node.footnote?.sidenote) return true;
  if (node.type === 'list') return node.children.some((item) => item.children.some(hasSidenote));
  return 'children' in node && node.children.some(hasSidenote);
}
