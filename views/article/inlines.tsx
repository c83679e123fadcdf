import type { Child } from 'hono/jsx';
import { type Direction, directionOf } from '../../src/article/direction.ts';
import type { Inline } from '../../src/article/nodes.ts';
import type { RenderTarget } from './target.ts';

/** The `dir` attribute for an element with this content. Undefined if the inherited direction is right. */
export function dir(nodes: Inline[], { direction: inherited = 'ltr' }: RenderTarget): Direction | undefined {
  const direction = directionOf(nodes, inherited);
  return direction === inherited ? undefined : direction;
}

export function textDir(text: string, target: RenderTarget): Direction | undefined {
  return dir([{ type: 'text', value: text }], target);
}

export function inlines(nodes: Inline[], target: RenderTarget): Child[] {
  const children: Child[] = [];
  for (let start = 0, end = 1; start < nodes.length; start = end, end += 1) {
    // Other markups can cut one piece of code in two. Isolated separately, the halves would swap in right-to-left text.
    while (isCode(nodes[end]) && isCode(nodes[end - 1])) end += 1;
    const rendered = nodes.slice(start, end).map((node) => inline(node, target));
    children.push(rendered.length > 1 ? <span dir="ltr">{rendered}</span> : rendered[0]);
  }
  return children;
}

function isCode(node: Inline | undefined): boolean {
  return node !== undefined && (node.type === 'inlineCode' || ('children' in node && node.children.every(isCode)));
}

function inline(node: Inline, target: RenderTarget): Child {
  switch (node.type) {
    case 'text':
      return node.value;
    case 'break':
      return <br />;
    case 'inlineCode':
      return <code dir="ltr">{node.value}</code>;
    case 'strong':
      return <strong>{inlines(node.children, target)}</strong>;
    case 'emphasis':
      return <em>{inlines(node.children, target)}</em>;
    case 'delete':
      return <del>{inlines(node.children, target)}</del>;
    case 'token':
      return <span class={`hljs-${node.scope}`}>{inlines(node.children, target)}</span>;
    case 'link':
      return link(node, target);
  }
}

function link(node: Extract<Inline, { type: 'link' }>, target: RenderTarget): Child {
  const { footnote, children } = node;
  const anchor = (
    <a href={target.href(node)} class={footnote && 'note-link'} tabindex={target.isDecorative ? -1 : undefined}>
      {inlines(children, target)}
    </a>
  );
  if (!footnote?.sidenote || !target.showsSidenotes) return anchor;
  return [
    anchor,
    // Only the stylesheet reveals the copy, so without one, and in reader views, the note appears once.
    <small class="note-copy" dir={directionOf(footnote.sidenote, target.direction ?? 'ltr')} aria-hidden="true" hidden>
      {inlines(footnote.sidenote, { ...target, isDecorative: true })}
    </small>,
  ];
}
