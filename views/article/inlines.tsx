import type { Child } from 'hono/jsx';
import type { Inline } from '../../src/article/nodes.ts';
import type { Output } from './output.ts';

/** A function and not a component, since it runs for every few words of an article. */
export function inlines(nodes: Inline[], output: Output): Child[] {
  return nodes.map((node) => inline(node, output));
}

function inline(node: Inline, output: Output): Child {
  switch (node.type) {
    case 'text':
      return node.value;
    case 'break':
      return <br />;
    case 'inlineCode':
      return <code>{node.value}</code>;
    case 'strong':
      return <strong>{inlines(node.children, output)}</strong>;
    case 'emphasis':
      return <em>{inlines(node.children, output)}</em>;
    case 'delete':
      return <del>{inlines(node.children, output)}</del>;
    case 'token':
      return <span class={`hljs-${node.scope}`}>{inlines(node.children, output)}</span>;
    case 'link':
      return <a href={output.href(node)}>{inlines(node.children, output)}</a>;
  }
}
