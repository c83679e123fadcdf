// Asterisks do not work between a letter outside and punctuation inside, as in `**LVM (**Logical`.
import type { Emphasis, PhrasingContent, Strong } from 'mdast';

/** Markdown goes by UTF-16 units here, so half an emoji counts as a letter. */
const isLetter = (unit = ' '): boolean => !/[\s\p{P}\p{S}]/u.test(unit);

/** Moves such punctuation out of the emphasis, or else writes it as HTML. The serializer would encode the letter. */
export function withSafeEmphasis(nodes: PhrasingContent[]): PhrasingContent[] {
  return nodes.flatMap((node, at): PhrasingContent[] => {
    if (!('children' in node)) return [node];
    if (node.type !== 'strong' && node.type !== 'emphasis')
      return [{ ...node, children: withSafeEmphasis(node.children) }];
    const [before, after] = [isLetter(textOf(nodes[at - 1]).at(-1)), isLetter(textOf(nodes[at + 1])[0])];
    const inner = node.children.map((child) => ({ ...child }));
    const opening = before ? peel(inner[0], 'start') : [];
    const closing = after ? peel(inner.at(-1), 'end') : [];
    const children = inner.filter((child) => child.type !== 'text' || child.value);
    const isStuck =
      (before && opening.length === 0 && !isLetter(textOf(children[0])[0])) ||
      (after && closing.length === 0 && !isLetter(textOf(children.at(-1)).at(-1)));
    const hasBreakAtEdge = children[0]?.type === 'break' || children.at(-1)?.type === 'break';
    const emphasis = { ...node, children: withSafeEmphasis(children) };
    if (children.length === 0) return [...opening, ...closing];
    return [...opening, ...(isStuck || hasBreakAtEdge ? asHtml(emphasis) : [emphasis]), ...closing];
  });
}

function textOf(node: PhrasingContent | undefined): string {
  return node?.type === 'text' ? node.value : '';
}

/** Takes the punctuation and spaces off one side of a text, and returns them. */
function peel(node: PhrasingContent | undefined, side: 'start' | 'end'): PhrasingContent[] {
  if (node?.type !== 'text') return [];
  const units = node.value.split('');
  const first = units.findIndex((unit) => isLetter(unit));
  const taken =
    side === 'start'
      ? units.splice(0, first < 0 ? units.length : first)
      : units.splice(units.findLastIndex((unit) => isLetter(unit)) + 1);
  node.value = units.join('');
  return taken.length > 0 ? [{ type: 'text', value: taken.join('') }] : [];
}

function asHtml({ type, children }: Strong | Emphasis): PhrasingContent[] {
  const tag = type === 'strong' ? type : 'em';
  return [{ type: 'html', value: `<${tag}>` }, ...children, { type: 'html', value: `</${tag}>` }];
}
