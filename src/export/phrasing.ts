import type { PhrasingContent } from 'mdast';
import type { Inline } from '../article/nodes.ts';

export interface Spelling {
  absolute: (url: string) => string;
  /** Emphasis is written as HTML tags, which need no search for markers that pair up. */
  usesTags?: boolean;
}

const TAGS = { strong: 'strong', emphasis: 'em', delete: 'del' };

/** A block's inlines as mdast. Markdown has no way to start or end a block with a space or a break. */
export function toPhrasing(nodes: Inline[], spelling: Spelling): PhrasingContent[] {
  return trimmed(convert(nodes, spelling)).inner;
}

function convert(nodes: Inline[], spelling: Spelling): PhrasingContent[] {
  const result: PhrasingContent[] = [];
  for (const node of nodes.flatMap((each) => convertOne(each, spelling))) {
    // Neighbours are joined, so that escaping sees a whole run of text.
    const last = result.at(-1);
    if (last?.type === 'text' && node.type === 'text') last.value += node.value;
    else result.push(node);
  }
  return result;
}

function convertOne(node: Inline, spelling: Spelling): PhrasingContent[] {
  if (!('children' in node)) return [{ ...node }];
  const children = convert(node.children, spelling);
  if (node.type === 'token') return children;
  if (node.type === 'link') return [{ type: 'link', url: spelling.absolute(node.url), children }];

  // Emphasis cannot open before a space or close after one, and a space looks the same outside it.
  const { before, inner, after } = trimmed(children);
  if (inner.length === 0) return [...before, ...after];
  if (!spelling.usesTags) return [...before, { type: node.type, children: inner }, ...after];
  const tag = TAGS[node.type];
  return [...before, { type: 'html', value: `<${tag}>` }, ...inner, { type: 'html', value: `</${tag}>` }, ...after];
}

function trimmed(nodes: PhrasingContent[]): Record<'before' | 'inner' | 'after', PhrasingContent[]> {
  const isInk = (node: PhrasingContent): boolean =>
    node.type !== 'break' && (node.type !== 'text' || node.value.trim() !== '');
  const start = nodes.findIndex(isInk);
  if (start < 0) return { before: nodes, inner: [], after: [] };
  const end = nodes.findLastIndex(isInk) + 1;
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
