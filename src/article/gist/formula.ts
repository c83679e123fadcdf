// TeX to MathML. Temml's output is parsed and copied through an allow-list, so no mistake of its own reaches a page.
import { type DefaultTreeAdapterTypes as Html, parseFragment } from 'parse5';
import temml from 'temml';
import type { Parsers } from '../context.ts';
import type { Formula, MathNode } from '../nodes.ts';
import { isElement } from './html/parse.ts';

const MAX_TEX_LENGTH = 4000;
const MAX_EXPANSIONS = 500;
const MAX_MATHML_LENGTH = 100_000;
const MAX_DEPTH = 60;
/** For a space or a rule: in em, and in points. */
const MAX_SIZE: [number, number] = [5, 50];

const TAGS = new Set(
  `menclose mfrac mi mmultiscripts mn mo mover mpadded mphantom mprescripts mroot mrow mspace msqrt mstyle msub msubsup
  msup mtable mtd mtext mtr munder munderover none`.split(/\s+/),
);
const ATTRIBUTES = new Set(
  `accent accentunder depth displaystyle fence form height largeop linethickness lspace mathvariant maxsize minsize
  movablelimits notation rspace scriptlevel separator stretchy symmetric width`.split(/\s+/),
);
/** Temml's classes that our stylesheet has rules for. */
const STYLED_CLASS = /\btml-(?:left|right|prime|vec)\b/;

/** `source` has its dollars, or is an environment. */
export function toFormula(source: string, parsers: Parsers): Formula {
  const dollars = /^\${0,2}/.exec(source)?.[0].length ?? 0;
  const tex = source.slice(dollars, source.length - dollars).trim();
  // Temml takes an environment such as `align` only in display mode, and Jupyter between single dollars too.
  const isDisplay = dollars !== 1 || /^\\begin\{(?:align|equation|gather|eqnarray|multline)\*?\}/.test(tex);
  const mathml = tex.length <= MAX_TEX_LENGTH ? parsers.attempt(() => toMathml(tex, isDisplay)) : undefined;
  return { type: 'formula', value: source, tex, isDisplay, mathml };
}

/** Throws if the TeX is wrong or past a limit. */
function toMathml(tex: string, isDisplay: boolean): MathNode[] {
  const markup = temml.renderToString(fromMathJax(tex, isDisplay), {
    displayMode: isDisplay,
    throwOnError: true,
    maxExpand: MAX_EXPANSIONS,
    maxSize: MAX_SIZE,
    macros: { '\\mbox': '\\text' },
  });
  if (markup.length > MAX_MATHML_LENGTH) throw new RangeError('The formula is too large.');
  return copyAllowed(parseFragment(markup).childNodes, 0);
}

/** Notebooks are written for MathJax, which has `eqnarray`, and breaks lines outside an environment. */
function fromMathJax(tex: string, isDisplay: boolean): string {
  if (isDisplay && tex.includes('\\\\') && !tex.includes('\\begin')) return `\\begin{gathered}${tex}\n\\end{gathered}`;
  return tex
    .replace(/\\begin\{eqnarray\*?\}/g, '\\begin{darray}{rcl}')
    .replace(/\\end\{eqnarray\*?\}/g, '\\end{darray}');
}

/** An element that is not allowed, such as the outer <math>, is replaced by its children. */
function copyAllowed(nodes: Html.ChildNode[], depth: number): MathNode[] {
  if (depth > MAX_DEPTH) throw new RangeError('The formula is nested too deeply.');
  return nodes.flatMap((node): MathNode[] => {
    if (!isElement(node)) return 'value' in node ? [node.value] : [];
    const children = copyAllowed(node.childNodes, depth + 1);
    if (!TAGS.has(node.tagName)) return children;
    const attributes = allowedAttributes(node);
    // EPUB has MathML 3, where only <mstyle> takes these.
    const isStyle = node.tagName === 'mrow' && ('displaystyle' in attributes || 'scriptlevel' in attributes);
    return [{ tag: isStyle ? 'mstyle' : node.tagName, attributes, children }];
  });
}

function allowedAttributes({ attrs }: Html.Element): Record<string, string> {
  const attributes: Record<string, string> = {};
  for (const { name, value } of attrs) {
    const styledClass = name === 'class' ? STYLED_CLASS.exec(value)?.[0] : undefined;
    if (styledClass) attributes.class = styledClass;
    else if (ATTRIBUTES.has(name)) attributes[name] = value;
  }
  return attributes;
}
