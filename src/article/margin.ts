import { hasWideCode } from './code.ts';
import type { Article, Block, Inline } from './nodes.ts';

/** Whether anything stands in the margin or reaches into it. If not, the text is centred without one. */
export function usesMargin({ children }: Article, showsSidenotes: boolean): boolean {
  return children.some((block) => reachesMargin(block) || (showsSidenotes && hasSidenote(block)));
}

function reachesMargin(block: Block): boolean {
  if (block.type === 'figure' && block.layout === 'left') return false;
  if (block.type === 'figure' && (block.layout === 'wide' || block.layout === 'row')) return true;
  return ('caption' in block && block.caption.length > 0) || hasWideCode(block);
}

function hasSidenote(node: Block | Inline): boolean {
  if (node.type === 'link' && node.footnote?.sidenote) return true;
  if (node.type === 'list') return node.children.some((item) => item.children.some(hasSidenote));
  return 'children' in node && node.children.some(hasSidenote);
}
