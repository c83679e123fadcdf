import type * as mdast from 'mdast';
import { fromMarkdown } from 'mdast-util-from-markdown';
import { gfmFromMarkdown } from 'mdast-util-gfm';
import { gfm } from 'micromark-extension-gfm';
import { resolveLink } from '../../url/link.ts';
import { plainCode } from '../code.ts';
import type { Parsers } from '../context.ts';
import { lines } from '../inlines.ts';
import { type Block, type Inline, plainText } from '../nodes.ts';
import { Formulas } from './math.ts';
import { MAX_COLUMNS } from './table.ts';

/** Views render the tree recursively, so its depth must be bounded. */
const MAX_DEPTH = 40;
/** A gist's headings rank below the article's own. */
const HEADING_DEPTHS = { 1: 4, 2: 5, 3: 6, 4: 6, 5: 6, 6: 6 } as const;
const MAX_URL_LENGTH = 2000;

interface MarkdownContext {
  /** The URLs of reference-style links, by label. */
  definitions: Map<string, string>;
  formulas: Formulas;
  parsers: Parsers;
}

export function markdownBlocks(text: string, parsers: Parsers): Block[] | undefined {
  const formulas = new Formulas();
  const root = parsers.attempt(() =>
    fromMarkdown(formulas.protect(text), { extensions: [gfm()], mdastExtensions: [gfmFromMarkdown()] }),
  );
  const definitions = new Map<string, string>();
  const scan = (node: mdast.Nodes, depth: number): boolean => {
    if (depth > MAX_DEPTH || (node.type === 'tableRow' && node.children.length > MAX_COLUMNS)) return false;
    if (node.type === 'definition' && !definitions.has(node.identifier)) definitions.set(node.identifier, node.url);
    return !('children' in node) || node.children.every((child) => scan(child, depth + 1));
  };
  return root && scan(root, 0) ? blocks(root.children, { definitions, formulas, parsers }) : undefined;
}

function blocks(nodes: mdast.RootContent[], context: MarkdownContext): Block[] {
  return nodes.flatMap((node): Block | Block[] => {
    switch (node.type) {
      case 'paragraph':
        return displayFormula(node, context) ?? { type: 'paragraph', children: inlines(node.children, context) };
      case 'heading':
        return { type: 'heading', depth: HEADING_DEPTHS[node.depth], children: inlines(node.children, context) };
      case 'blockquote':
        return { type: 'blockquote', isPullQuote: false, children: blocks(node.children, context) };
      case 'list': {
        const children = node.children.map((item) => ({
          children: labelled(tickBox(item), blocks(item.children, context)),
        }));
        return { type: 'list', ordered: !!node.ordered, start: node.start ?? undefined, children };
      }
      case 'code':
        return plainCode(context.formulas.restore(node.value), [node.lang ?? undefined], context.parsers);
      case 'table':
        return {
          type: 'table',
          align: node.align ?? undefined,
          rows: node.children.map((row) => row.children.map((cell) => inlines(cell.children, context))),
        };
      case 'thematicBreak':
        return { type: 'thematicBreak' };
      case 'footnoteDefinition':
        return labelled(`[${node.identifier}] `, blocks(node.children, context));
      case 'html': {
        const text = asText(context.formulas.restore(node.value)).trim();
        return text ? { type: 'paragraph', children: lines(text) } : [];
      }
      default:
        return [];
    }
  });
}

function inlines(nodes: mdast.PhrasingContent[], context: MarkdownContext, isInLink = false): Inline[] {
  return nodes.flatMap((node): Inline | Inline[] => {
    switch (node.type) {
      case 'text':
        return textWithFormulas(node.value, context.formulas);
      case 'html':
        return lines(asText(context.formulas.restore(node.value)));
      case 'inlineCode':
        return { type: 'inlineCode', value: context.formulas.restore(node.value) };
      case 'break':
        return { type: 'break' };
      case 'footnoteReference':
        return { type: 'text', value: `[${node.identifier}]` };
      case 'strong':
      case 'emphasis':
      case 'delete':
        return { type: node.type, children: inlines(node.children, context, isInLink) };
      default: {
        // An image becomes a link, since loading it would tell its host about the reader.
        const children =
          'children' in node
            ? inlines(node.children, context, true)
            : lines(context.formulas.restore(node.alt || 'image'));
        if (isInLink) return children;
        const url = 'url' in node ? node.url : (context.definitions.get(node.identifier) ?? '');
        return link(context.formulas.restore(url), children);
      }
    }
  });
}

/** A paragraph that is one `$$` formula or one environment becomes a code block, which keeps its lines. */
function displayFormula({ children }: mdast.Paragraph, { formulas, parsers }: MarkdownContext): Block | undefined {
  const [only] = children;
  if (children.length !== 1 || only?.type !== 'text') return undefined;
  const [before, formula = '', ...after] = formulas.split(only.value);
  const standsAlone = before === '' && after.join('') === '' && /^(?:\$\$|\\)/.test(formula);
  return standsAlone ? plainCode(formula, [], parsers) : undefined;
}

function textWithFormulas(text: string, formulas: Formulas): Inline[] {
  return formulas.split(text).flatMap((part, index): Inline[] => {
    if (index % 2 === 0) return part ? [{ type: 'text', value: part }] : [];
    return lines(part).map((line) => (line.type === 'text' ? { ...line, type: 'inlineCode' } : line));
  });
}

/** HTML never becomes markup. Its comments go, and its breaks become line ends. */
function asText(html: string): string {
  return html.replace(/<!--.*?(?:-->|$)/gs, '').replace(/<br *\/?>\n?/gi, '\n');
}

function link(url: string, children: Inline[]): Inline[] {
  // A relative URL refers to a file beside the gist, which we do not have.
  const destination = /^[a-z]+:/i.test(url) && url.length <= MAX_URL_LENGTH ? resolveLink(url) : undefined;
  return destination && plainText(children).trim() ? [{ type: 'link', ...destination, children }] : children;
}

function tickBox({ checked }: mdast.ListItem): string {
  return typeof checked === 'boolean' ? (checked ? '☑ ' : '☐ ') : '';
}

function labelled(label: string, content: Block[]): Block[] {
  if (content[0]?.type === 'paragraph') content[0].children.unshift(...lines(label));
  return content;
}
