import type { Child } from 'hono/jsx';
import type { Inline } from '../../src/article/nodes.ts';
import type { RenderTarget } from './target.ts';

export function inlines(nodes: Inline[], target: RenderTarget): Child[] {
  return nodes.map((node) => inline(node, target));
}

function inline(node: Inline, target: RenderTarget): Child {
  switch (node.type) {
    case 'text':
      return node.value;
    case 'break':
      return <br />;
    case 'inlineCode':
      return <code>{node.value}</code>;
    case 'strong':
      return <strong>{inlines(node.children, target)}</strong>;
    case 'emphasis':
      return <em>{inlines(node.children, target)}</em>;
    case 'delete':
      return <del>{inlines(node.children, target)}</del>;
    case 'token':
      return <span class={`hljs-${node.scope}`}>{inlines(node.children, target)}</span>;
    case 'link':
      return <a href={target.href(node)}>{inlines(node.children, target)}</a>;
  }
}
