import type { PhrasingContent } from 'mdast';
import type { Inline } from '../article/nodes.ts';
import { withSafeEmphasis } from './emphasis.ts';

type Link = (url: string) => string;

/** A block's inlines as mdast. Markdown has no way to start or end a block with a space or a break. */
export function toPhrasing(nodes: Inline[], link: Link): PhrasingContent[] {
  return withSafeEmphasis(trimmed(convert(nodes, link)).inner);
}

function convert(nodes: Inline[], link: Link): PhrasingContent[] {
  const result: PhrasingContent[] = [];
  for (const node of nodes.flatMap((each) => convertOne(each, link))) {
    // Neighbours are joined, so that escaping sees a whole run of text.
    const last = result.at(-1);
    if (last?.type === 'text' && node.type === 'text') last.value += node.value;
    else result.push(node);
  }
  return result;
}

function convertOne(node: Inline, link: Link): PhrasingContent[] {
  if (!('children' in node)) return [{ ...node }];
  const children = convert(node.children, link);
  // A Markdown paragraph has no anchor, so a footnote's marker stays plain text.
  if (node.type === 'token' || (node.type === 'link' && node.footnote)) return children;
  if (node.type === 'link') return [{ type: 'link', url: link(node.url), children }];

  // Emphasis cannot open before a space or close after one, and a space looks the same outside it.
  const { before, inner, after } = trimmed(children);
  if (inner.length === 0) return [...before, ...after];
  return [...before, { type: node.type, children: inner }, ...after];
}

function trimmed(nodes: PhrasingContent[]): Record<'before' | 'inner' | 'after', PhrasingContent[]> {
  const isVisible = (node: PhrasingContent): boolean =>
    node.type !== 'break' && (node.type !== 'text' || node.value.trim() !== '');
  const start = nodes.findIndex(isVisible);
  if (start < 0) return { before: nodes, inner: [], after: [] };
  const end = nodes.findLastIndex(isVisible) + 1;
  const [before, inner, after] = [nodes.slice(0, start), nodes.slice(start, end), nodes.slice(end)];

  const [first, last] = [inner[0], inner.at(-1)];
  if (first?.type === 'text' && /^\s/.test(first.value)) {
    before.push({ type: 'text', value: ' ' });
    first.value = first.value.trimStart();
  }
  if (last?.type === 'text' && /\s$/.test(last.value)) {
    after.unshift({ type: 'text', value: ' ' });
    last.value = last.value.trimEnd();
  }
  return { before, inner, after };
}
