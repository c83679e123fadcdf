// Marks do not work between a letter outside and punctuation inside, as in `**LVM (**Logical`.
import type { Emphasis, PhrasingContent, Strong } from 'mdast';

/** Markdown goes by UTF-16 units here, so half an emoji counts as a letter. */
const isLetter = (unit = ' '): boolean => !/[\s\p{P}\p{S}]/u.test(unit);

/** Moves such punctuation out of the emphasis, or else writes it as HTML. The serializer would encode the letter. */
export function withSafeEmphasis(nodes: PhrasingContent[], parent?: PhrasingContent): PhrasingContent[] {
  return nodes.flatMap((node, at): PhrasingContent[] => {
    if (!isEmphasis(node))
      return [node.type === 'link' ? { ...node, children: withSafeEmphasis(node.children) } : node];
    const [previous = parent, next = parent] = [nodes[at - 1], nodes[at + 1]];
    const [before, after] = [isLetter(textOf(previous).at(-1)), isLetter(textOf(next)[0])];
    const inner = node.children.map((child) => ({ ...child }));
    const opening = before ? peel(inner[0], 'start') : [];
    const closing = after ? peel(inner.at(-1), 'end') : [];
    const children = inner.filter((child) => child.type !== 'text' || child.value);
    if (children.length === 0) return [...opening, ...closing];

    const [first, last] = [children[0], children.at(-1)];
    const [touchesStart, touchesEnd] = [before && opening.length === 0, after && closing.length === 0];
    const needsHtml =
      (touchesStart && !isLetter(textOf(first)[0])) ||
      (touchesEnd && !isLetter(textOf(last).at(-1))) ||
      // Beside other marks it may get underscores, which do not work inside a word.
      ((touchesStart || touchesEnd) && [previous, next, first, last].some(isEmphasis)) ||
      [first, last].some((edge) => edge?.type === 'break');
    const emphasis = { ...node, children: withSafeEmphasis(children, needsHtml ? undefined : node) };
    return [...opening, ...(needsHtml ? asHtml(emphasis) : [emphasis]), ...closing];
  });
}

function isEmphasis(node: PhrasingContent | undefined): node is Strong | Emphasis {
  return node?.type === 'strong' || node?.type === 'emphasis';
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
