// Converts a stranger's HTML to our own nodes, so that none of its tags or attributes reach a page.
import { plainCode } from '../../code.ts';
import { lines } from '../../inlines.ts';
import type { Block, Heading, Inline } from '../../nodes.ts';
import { toFormula } from '../formula.ts';
import { grammarOf } from '../languages.ts';
import { omissionBlock } from '../omission.ts';
import { type HtmlContext, withFormulasAsTyped } from './context.ts';
import { htmlInlines, isAtomic } from './inlines.ts';
import {
  attribute,
  childrenNamed,
  type Element,
  type HtmlNode,
  hasDescendant,
  isBlock,
  isElement,
  isHidden,
  parseHtml,
  textOf,
} from './parse.ts';
import { htmlTable } from './table.ts';

const ALERT_MARKER = /^\[!(note|tip|important|warning|caution)\] ?/i;

type Handler = (element: Element, context: HtmlContext) => Block[];

/** A gist's headings rank below the article's own. */
const heading =
  (depth: Heading['depth']): Handler =>
  ({ childNodes }, context) => {
    const children = htmlInlines(childNodes, context);
    return children.length > 0 ? [{ type: 'heading', depth, children }] : [];
  };

/** Any other block gives only its content. */
const HANDLERS = new Map<string, Handler>(
  Object.entries({
    blockquote: quotation,
    details,
    h1: heading(4),
    h2: heading(5),
    h3: heading(6),
    h4: heading(6),
    h5: heading(6),
    h6: heading(6),
    hr: () => [{ type: 'thematicBreak' }],
    ol: list,
    pre: code,
    table,
    ul: list,
  } satisfies Record<string, Handler>),
);

/** Undefined if the HTML takes too long to parse, or is nested too deeply. */
export function htmlBlocks(html: string, context: HtmlContext): Block[] | undefined {
  const nodes = context.parsers.attempt(() => parseHtml(html));
  return nodes && convert(nodes, context);
}

/** Each run of inlines between two blocks becomes a paragraph. */
function convert(nodes: HtmlNode[], context: HtmlContext): Block[] {
  const parts: Block[][] = [];
  let run: HtmlNode[] = [];
  for (const node of nodes) {
    if (isElement(node) && startsBlock(node)) {
      const handler = HANDLERS.get(node.tagName) ?? content;
      parts.push(paragraph(run, context), handler(node, context));
      run = [];
    } else {
      run.push(node);
    }
  }
  return [...parts.flat(), ...paragraph(run, context)];
}

/** Authors wrap whole tables and lists in <font> or <b>. */
function startsBlock(element: Element): boolean {
  if (isHidden(element) || isAtomic(element)) return false;
  if (isBlock(element)) return true;
  return hasDescendant(element, (each) => HANDLERS.has(each.tagName) || each.tagName === 'p');
}

function content({ childNodes }: Element, context: HtmlContext): Block[] {
  return convert(childNodes, context);
}

function paragraph(nodes: HtmlNode[], context: HtmlContext): Block[] {
  const children = htmlInlines(nodes, context);
  return children.length > 0 ? [{ type: 'paragraph', children }] : [];
}

function quotation(element: Element, context: HtmlContext): Block[] {
  const children = content(element, context);
  const [first] = children;
  if (first?.type === 'paragraph') first.children = withAlertLabel(first.children);
  return first ? [{ type: 'blockquote', isPullQuote: false, children }] : [];
}

/** GitHub shows a quotation that starts with `[!NOTE]` under a label. */
function withAlertLabel(inlines: Inline[]): Inline[] {
  const [first, ...others] = inlines;
  const text = first?.type === 'text' ? first.value : '';
  const kind = ALERT_MARKER.exec(text)?.[1];
  if (!kind) return inlines;
  const label: Inline = { type: 'strong', children: lines(`${kind[0]?.toUpperCase()}${kind.slice(1).toLowerCase()}.`) };
  return [label, ...lines(text.replace(ALERT_MARKER, ' ')), ...others];
}

function list(element: Element, context: HtmlContext): Block[] {
  // Anything that stands outside an <li> becomes an item too, so that no text is lost.
  const items = element.childNodes.map((node) => convert([node], context)).filter((blocks) => blocks.length > 0);
  if (items.length === 0) return [];
  const ordered = element.tagName === 'ol';
  const start = /^\d{1,9}$/.exec(attribute(element, 'start') ?? '')?.[0];
  return [
    {
      type: 'list',
      ordered,
      start: start ? Number(start) : undefined,
      children: items.map((children) => ({ children })),
    },
  ];
}

function code(element: Element, context: HtmlContext): Block[] {
  const text = withFormulasAsTyped(textOf(element), context).trimEnd();
  if (!text) return [];
  const [inner = element] = childrenNamed(element, 'code');
  const language = /\blanguage-(\S+)/.exec(attribute(inner, 'class') ?? '')?.[1] ?? '';
  if (language === 'math') return [{ type: 'paragraph', children: [toFormula(`$$${text}$$`, context.parsers)] }];
  return [plainCode(text, grammarOf(language), context.parsers)];
}

function details(element: Element, context: HtmlContext): Block[] {
  const [summary] = childrenNamed(element, 'summary');
  const label = htmlInlines(summary?.childNodes ?? [], context);
  const rest = element.childNodes.filter((node) => node !== summary);
  return [
    {
      type: 'details',
      summary: label.length > 0 ? label : lines('Details'),
      isOpen: attribute(element, 'open') !== undefined,
      children: convert(rest, context),
    },
  ];
}

function table(element: Element, context: HtmlContext): Block[] {
  // A table around tables or code only lays them out side by side.
  if (hasDescendant(element, ({ tagName }) => tagName === 'table' || tagName === 'pre'))
    return content(element, context);

  const caption = childrenNamed(element, 'caption').flatMap((each) => content(each, context));
  const converted = htmlTable(element, context);
  if (converted) return [...caption, converted];
  const isEmpty = childrenNamed(element, 'thead', 'tbody', 'tfoot').every((section) => textOf(section).trim() === '');
  return isEmpty ? caption : [...caption, omissionBlock('This table is too large to show here.', context.url)];
}
