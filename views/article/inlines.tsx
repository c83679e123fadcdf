import type { Child } from 'hono/jsx';
import { type Direction, directionOf } from '../../src/article/direction.ts';
import { type Inline, plainText } from '../../src/article/nodes.ts';
import type { RenderContext } from './context.ts';
import { ENGLISH } from './english.ts';
import { FormulaView } from './formula.tsx';

/** The `dir` attribute for an element with this content. Undefined if the inherited direction is right. */
export function dir(
  nodes: Inline[],
  { postDirection = 'ltr', direction = 'ltr' }: RenderContext,
): Direction | undefined {
  const own = directionOf(nodes, postDirection);
  return own === direction ? undefined : own;
}

export function textDir(text: string, context: RenderContext): Direction | undefined {
  return dir([{ type: 'text', value: text }], context);
}

/** The attributes that tell screen readers and e-readers about a part of a footnote. */
export function footnoteRole(
  role: 'noteref' | 'backlink' | 'footnote',
  { isEpub }: RenderContext,
): Record<string, string | undefined> {
  return { role: `doc-${role}`, 'epub:type': isEpub ? role : undefined };
}

export function inlines(nodes: Inline[], context: RenderContext): Child[] {
  return withCodeGrouped(nodes).map((group) => {
    const rendered = group.map((node) => inline(node, context));
    return rendered.length > 1 ? <span dir="ltr">{rendered}</span> : rendered[0];
  });
}

/** Other markups can cut one piece of code in two. Isolated separately, the halves would swap in right-to-left text. */
function withCodeGrouped(nodes: Inline[]): Inline[][] {
  const groups: Inline[][] = [];
  for (const [index, node] of nodes.entries()) {
    if (isCode(node) && isCode(nodes[index - 1])) groups.at(-1)?.push(node);
    else groups.push([node]);
  }
  return groups;
}

function isCode(node: Inline | undefined): boolean {
  return node !== undefined && (node.type === 'inlineCode' || ('children' in node && node.children.every(isCode)));
}

function inline(node: Inline, context: RenderContext): Child {
  switch (node.type) {
    case 'text':
      return node.value;
    case 'break':
      return <br />;
    case 'inlineCode':
      return <code dir="ltr">{node.value}</code>;
    case 'strong':
      return <strong>{inlines(node.children, context)}</strong>;
    case 'emphasis':
      return <em>{inlines(node.children, context)}</em>;
    case 'delete':
      return <del>{inlines(node.children, context)}</del>;
    case 'token':
      return <span class={`hljs-${node.scope}`}>{inlines(node.children, context)}</span>;
    case 'styled': {
      const Tag = node.tag;
      return <Tag>{inlines(node.children, context)}</Tag>;
    }
    case 'omission':
      return (
        <span class="gist-notice" {...ENGLISH}>
          {inlines(node.children, context)}
        </span>
      );
    case 'picture':
      return <img class="gist-picture" src={node.src} alt={node.alt} width={node.width} height={node.height} />;
    case 'formula':
      return <FormulaView node={node} />;
    case 'link':
      return link(node, context);
  }
}

function link(node: Extract<Inline, { type: 'link' }>, context: RenderContext): Child {
  const { footnote, children } = node;
  const footnoteAttributes = footnote && {
    id: footnote.id,
    class: 'note-link',
    ...footnoteRole(footnote.role, context),
  };
  const anchor = (
    <a href={context.href(node)} tabindex={context.isDecorative ? -1 : undefined} {...footnoteAttributes}>
      {inlines(children, context)}
    </a>
  );
  if (!footnote?.sidenote || !context.showsSidenotes) return anchor;
  return [anchor, sidenote(plainText(children), footnote.sidenote, context)];
}

/**
 * Only the stylesheet reveals this copy, so in reader views the note appears once. The parentheses are for programs
 * that ignore `hidden`, such as lynx and pandoc.
 */
function sidenote(label: string, nodes: Inline[], context: RenderContext): Child {
  const direction = directionOf(nodes, context.postDirection ?? 'ltr');
  return (
    <small class="note-copy" data-label={label} dir={direction} aria-hidden="true" hidden>
      <span hidden> (</span>
      {inlines(nodes, { ...context, isDecorative: true })}
      <span hidden>)</span>
    </small>
  );
}
