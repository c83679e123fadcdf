// Markdown's `*` does not open or close emphasis between a letter outside and punctuation inside, as in
// `**LVM (**Logical`. The serializer would get around that by writing the letter as a character reference.
import type { Emphasis, PhrasingContent, Strong } from 'mdast';

type EmphasisNode = Strong | Emphasis;
type Neighbour = PhrasingContent | undefined;

/** Moves such punctuation out of the emphasis, or else writes the emphasis as HTML. */
export function withSafeEmphasis(nodes: PhrasingContent[], parent?: EmphasisNode): PhrasingContent[] {
  return nodes.flatMap((node, index): PhrasingContent[] => {
    if (isEmphasis(node)) return safeEmphasis(node, nodes[index - 1] ?? parent, nodes[index + 1] ?? parent);
    if (node.type === 'link') return [{ ...node, children: withSafeEmphasis(node.children) }];
    return [node];
  });
}

function safeEmphasis(node: EmphasisNode, previous: Neighbour, next: Neighbour): PhrasingContent[] {
  const copies = node.children.map((child) => ({ ...child }));
  const leading = endsWithLetter(previous) ? takeLeadingPunctuation(copies[0]) : [];
  const trailing = startsWithLetter(next) ? takeTrailingPunctuation(copies.at(-1)) : [];
  const children = copies.filter((child) => child.type !== 'text' || child.value !== '');
  if (children.length === 0) return [...leading, ...trailing];

  const emphasis = canUseAsterisks(leading[0] ?? previous, children, trailing[0] ?? next)
    ? [{ ...node, children: withSafeEmphasis(children, node) }]
    : asHtml(node.type === 'strong' ? 'strong' : 'em', withSafeEmphasis(children));
  return [...leading, ...emphasis, ...trailing];
}

function canUseAsterisks(previous: Neighbour, children: PhrasingContent[], next: Neighbour): boolean {
  const first = children[0];
  const last = children.at(-1);
  if (first?.type === 'break' || last?.type === 'break') return false;

  const opensInWord = endsWithLetter(previous);
  const closesInWord = startsWithLetter(next);
  if (opensInWord && !startsWithLetter(first)) return false;
  if (closesInWord && !endsWithLetter(last)) return false;
  // Next to other emphasis the serializer may use underscores, which do not work inside a word.
  const touchesEmphasis = [previous, next, first, last].some(isEmphasis);
  return !(touchesEmphasis && (opensInWord || closesInWord));
}

function isEmphasis(node: Neighbour): node is EmphasisNode {
  return node?.type === 'strong' || node?.type === 'emphasis';
}

/** The parser looks at UTF-16 units, so half of an emoji counts as a letter. */
function isLetter(unit: string | undefined): boolean {
  return unit !== undefined && !/[\s\p{P}\p{S}]/u.test(unit);
}

function startsWithLetter(node: Neighbour): boolean {
  return node?.type === 'text' && isLetter(node.value[0]);
}

function endsWithLetter(node: Neighbour): boolean {
  return node?.type === 'text' && isLetter(node.value.at(-1));
}

/** Removes the punctuation and spaces from the start of a text node, and returns them. */
function takeLeadingPunctuation(node: Neighbour): PhrasingContent[] {
  if (node?.type !== 'text') return [];
  const { value } = node;
  const firstLetter = value.split('').findIndex(isLetter);
  const end = firstLetter < 0 ? value.length : firstLetter;
  node.value = value.slice(end);
  return textNodes(value.slice(0, end));
}

function takeTrailingPunctuation(node: Neighbour): PhrasingContent[] {
  if (node?.type !== 'text') return [];
  const { value } = node;
  const start = value.split('').findLastIndex(isLetter) + 1;
  node.value = value.slice(0, start);
  return textNodes(value.slice(start));
}

function textNodes(value: string): PhrasingContent[] {
  return value ? [{ type: 'text', value }] : [];
}

export function asHtml(tag: string, children: PhrasingContent[]): PhrasingContent[] {
  return [{ type: 'html', value: `<${tag}>` }, ...children, { type: 'html', value: `</${tag}>` }];
}
