import type { Inline } from './nodes.ts';

export interface Range {
  start: number;
  end: number;
  /** Turns the content of the range, or a piece of it, into nodes. */
  wrap: (children: Inline[]) => Inline[];
}

/**
 * Turns ranges that overlap in any way into nodes that nest. Each layer holds one kind of range, outermost first,
 * and a range is cut where one in an outer layer starts or ends. Takes one sort and one pass for each layer.
 */
export function nestRanges(text: string, layers: Range[][], leaf: (text: string) => Inline[]): Inline[] {
  const stacks = layers.filter((layer) => layer.length > 0).map((layer) => disjoint(layer, text).reverse());

  function nest(from: number, to: number, depth: number, into: Inline[]): Inline[] {
    if (from >= to) return into;
    const stack = stacks[depth];
    // Medium counts UTF-16 units, as slice does.
    if (!stack) return append(into, leaf(text.slice(from, to)));

    let at = from;
    for (let range = stack.at(-1); range && range.start < to && at < to; range = stack.at(-1)) {
      const start = Math.max(range.start, at);
      const end = Math.min(range.end, to);
      nest(at, start, depth + 1, into);
      append(into, range.wrap(nest(start, end, depth + 1, [])));
      if (range.end <= to) stack.pop();
      at = end;
    }
    return nest(at, to, depth + 1, into);
  }

  return nest(0, text.length, 0, []);
}

/** The ranges that overlap a part of the text, with offsets from that part's start. They must be sorted and apart. */
export function rangesWithin(ranges: Range[], start: number, end: number): Range[] {
  const within: Range[] = [];
  for (let index = firstEndingAfter(ranges, start); index < ranges.length; index += 1) {
    const range = ranges[index];
    if (!range || range.start >= end) break;
    within.push({ ...range, start: range.start - start, end: range.end - start });
  }
  return within;
}

/** A binary search. */
function firstEndingAfter(ranges: Range[], offset: number): number {
  let low = 0;
  let high = ranges.length;
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if ((ranges[middle]?.end ?? 0) > offset) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** Unlike `push(...nodes)`, this takes any number of nodes. */
function append(into: Inline[], nodes: Inline[]): Inline[] {
  for (const node of nodes) into.push(node);
  return into;
}

/** Sorted, within the text and apart. Where two overlap the earlier one wins, and two that wrap alike are joined. */
function disjoint(ranges: Range[], text: string): Range[] {
  const result: Range[] = [];
  for (const range of ranges.toSorted((a, b) => a.start - b.start)) {
    if (range.start >= range.end) continue;
    const previous = result.at(-1);
    const start = Math.max(isInsidePair(text, range.start) ? range.start - 1 : range.start, previous?.end ?? 0);
    const end = Math.min(isInsidePair(text, range.end) ? range.end + 1 : range.end, text.length);
    if (start >= end) continue;
    if (previous?.end === start && previous.wrap === range.wrap) previous.end = end;
    else result.push({ start, end, wrap: range.wrap });
  }
  return result;
}

/** A cut between the halves of a surrogate pair would break an emoji. */
function isInsidePair(text: string, index: number): boolean {
  return (text.codePointAt(index - 1) ?? 0) > 0xffff;
}
