import type { Child } from 'hono/jsx';
import type { Inline } from '../../src/article/nodes.ts';
import type { Surface } from './surface.ts';

/** A function and not a component, since it runs for every few words of an article. */
export function inlines(nodes: Inline[], surface: Surface): Child[] {
  return nodes.map((node) => inline(node, surface));
}

function inline(node: Inline, surface: Surface): Child {
  switch (node.type) {
    case 'text':
      return node.value;
    case 'break':
      return <br />;
    case 'inlineCode':
      return <code>{node.value}</code>;
    case 'strong':
      return <strong>{inlines(node.children, surface)}</strong>;
    case 'emphasis':
      return <em>{inlines(node.children, surface)}</em>;
    case 'delete':
      return <del>{inlines(node.children, surface)}</del>;
    case 'token':
      return <span class={`hljs-${node.scope}`}>{inlines(node.children, surface)}</span>;
    case 'link':
      return <a href={surface.href(node)}>{inlines(node.children, surface)}</a>;
  }
}
