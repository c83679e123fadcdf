// Walks the node tree.
import type { Article, Block, Inline } from './nodes.ts';

export type Node = Block | Inline;

/** Calls `visitor` for each node, parents first. It may replace a node that has no children, in `siblings`. */
export function visit(nodes: Node[], visitor: (node: Node, index: number, siblings: Node[]) => void): void {
  for (const [index, node] of nodes.entries()) {
    visitor(node, index, nodes);
    for (const children of childListsOf(node)) visit(children, visitor);
  }
}

export function contains(nodes: Node[], matches: (node: Node) => boolean): boolean {
  return nodes.some((node) => matches(node) || childListsOf(node).some((children) => contains(children, matches)));
}

export function hasMathml({ children }: Article): boolean {
  return contains(children, (node) => node.type === 'formula' && node.mathml !== undefined);
}

function childListsOf(node: Node): Node[][] {
  switch (node.type) {
    case 'list':
      return node.children.map(({ children }) => children);
    case 'code':
      return node.parts.map(({ children }) => children);
    case 'table':
      return node.rows.flat();
    case 'details':
      return [node.summary, node.children];
    case 'gist':
      return [...node.files.map(({ children }) => children), node.caption];
    case 'figure':
    case 'embed':
      return [node.caption];
    default:
      return 'children' in node ? [node.children] : [];
  }
}
