import { resolveLink } from '../url/link.ts';
import type { Footnote, Inline } from './nodes.ts';
import type { Markup } from './post.ts';
import { nestRanges, type Range } from './ranges.ts';

/** Conversion adds links of its own, for footnotes. */
export type LinkMarkup = Markup & { footnote?: Footnote };
type Marked = { text: string; markups: LinkMarkup[] };

const strong: Range['wrap'] = (children) => [{ type: 'strong', children }];
const emphasis: Range['wrap'] = (children) => [{ type: 'emphasis', children }];
const code: Range['wrap'] = (children) =>
  children.map((child) => (child.type === 'text' ? { type: 'inlineCode', value: child.value } : child));

export function proseInlines({ text, markups }: Marked, ownDomain?: string): Inline[] {
  if (markups.length === 0) return lines(text);
  return nestRanges(text, [...styleLayers(markups, ownDomain), rangesOf(markups, 'CODE', code)], lines);
}

/** In code a line end stays a character, and the highlighter's tokens are one more layer. */
export function codeInlines({ text, markups }: Marked, tokens: Range[], ownDomain?: string): Inline[] {
  return nestRanges(text, [...styleLayers(markups, ownDomain), tokens], (value) => [{ type: 'text', value }]);
}

export function lines(text: string): Inline[] {
  const pieces = text.match(/\n|[^\n]+/g) ?? [];
  return pieces.map((value) => (value === '\n' ? { type: 'break' } : { type: 'text', value }));
}

function styleLayers(markups: LinkMarkup[], ownDomain?: string): Range[][] {
  const links: Range[] = [];
  for (const { type, start, end, href, footnote } of markups) {
    const { url, path } = (type === 'A' && href && resolveLink(href, ownDomain)) || {};
    if (url) links.push({ start, end, wrap: (children) => [{ type: 'link', url, path, footnote, children }] });
  }
  return [links, rangesOf(markups, 'STRONG', strong), rangesOf(markups, 'EM', emphasis)];
}

function rangesOf(markups: Markup[], wanted: string, wrap: Range['wrap']): Range[] {
  return markups.filter(({ type }) => type === wanted).map(({ start, end }) => ({ start, end, wrap }));
}
