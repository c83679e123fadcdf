import type { Child } from 'hono/jsx';
import { type Direction, directionOf } from '../../src/article/direction.ts';
import { type Inline, plainText } from '../../src/article/nodes.ts';
import type { RenderTarget } from './target.ts';

/** The `dir` attribute for an element with this content. Undefined if the inherited direction is right. */
export function dir(
  nodes: Inline[],
  { postDirection = 'ltr', direction = 'ltr' }: RenderTarget,
): Direction | undefined {
  const own = directionOf(nodes, postDirection);
  return own === direction ? undefined : own;
}

export function textDir(text: string, target: RenderTarget): Direction | undefined {
  return dir([{ type: 'text', value: text }], target);
}

/** The attributes that tell screen readers and e-readers about a part of a footnote. */
export function footnoteRole(
  role: 'noteref' | 'backlink' | 'footnote',
  { isEpub }: RenderTarget,
): Record<string, string | undefined> {
  return { role: `doc-${role}`, 'epub:type': isEpub ? role : undefined };
}

export function inlines(nodes: Inline[], target: RenderTarget): Child[] {
  return withCodeGrouped(nodes).map((group) => {
    const rendered = group.map((node) => inline(node, target));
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
  const footnoteAttributes = footnote && { class: 'note-link', ...footnoteRole(footnote.role, target) };
  const anchor = (
    <a href={target.href(node)} tabindex={target.isDecorative ? -1 : undefined} {...footnoteAttributes}>
      {inlines(children, target)}
    </a>
  );
  if (!footnote?.sidenote || !target.showsSidenotes) return anchor;
  return [anchor, sidenote(plainText(children), footnote.sidenote, target)];
}

/**
 * Only the stylesheet reveals this copy, so in reader views the note appears once. The parentheses are for programs
 * that ignore `hidden`, such as lynx and pandoc.
 */
function sidenote(label: string, nodes: Inline[], target: RenderTarget): Child {
  const direction = directionOf(nodes, target.postDirection ?? 'ltr');
  return (
    <small class="note-copy" data-label={label} dir={direction} aria-hidden="true" hidden>
      <span hidden> (</span>
      {inlines(nodes, { ...target, isDecorative: true })}
      <span hidden>)</span>
    </small>
  );
}
