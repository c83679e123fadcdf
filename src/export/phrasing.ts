import type { PhrasingContent } from 'mdast';
import type { Inline } from '../article/nodes.ts';
import { asHtml, withSafeEmphasis } from './emphasis.ts';
import { formulaToMarkdown } from './formula.ts';

export interface PhrasingContext {
  link: (url: string) => string;
  isInTable?: boolean;
}

/** A block's inlines as mdast. Markdown has no way to start or end a block with a space or a break. */
export function toPhrasing(nodes: Inline[], context: PhrasingContext): PhrasingContent[] {
  return withSafeEmphasis(trimmed(convert(nodes, context)).inner);
}

function convert(nodes: Inline[], context: PhrasingContext): PhrasingContent[] {
  const result: PhrasingContent[] = [];
  for (const node of nodes.flatMap((each) => convertOne(each, context))) {
    // Neighbours are joined, so that escaping sees a whole run of text.
    const last = result.at(-1);
    if (last?.type === 'text' && node.type === 'text') last.value += node.value;
    else result.push(node);
  }
  return result;
}

function convertOne(node: Inline, context: PhrasingContext): PhrasingContent[] {
  if (node.type === 'formula') return [formulaToMarkdown(node, context.isInTable ?? false)];
  if (node.type === 'picture') return [{ type: 'image', url: node.src, alt: node.alt }];
  if (!('children' in node)) return [{ ...node }];
  const children = convert(node.children, context);
  if (node.type === 'token' || node.type === 'omission') return children;
  if (node.type === 'styled') return asHtml(node.tag, children);
  // A Markdown paragraph has no anchor, so a footnote's marker stays plain text.
  if (node.type === 'link' && node.footnote) return children;
  if (node.type === 'link') return [{ type: 'link', url: context.link(node.url), children }];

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
  const before = nodes.slice(0, start);
  const inner = nodes.slice(start, end);
  const after = nodes.slice(end);

  const first = inner[0];
  const last = inner.at(-1);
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
