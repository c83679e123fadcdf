import { resolveLink } from '../../../url/link.ts';
import { type Inline, plainText } from '../../nodes.ts';
import { contains } from '../../tree.ts';
import { toFormula } from '../formula.ts';
import { omission, SVG_PICTURE } from '../omission.ts';
import { toPicture } from '../picture.ts';
import { type HtmlContext, withFormulasAsTyped } from './context.ts';
import { attribute, type Element, type HtmlNode, isBlock, isElement, isHidden, textOf } from './parse.ts';

const MAX_URL_LENGTH = 2000;

type Handler = (element: Element, context: HtmlContext) => Inline[];

const wrapIn =
  (wrap: (children: Inline[]) => Inline): Handler =>
  ({ childNodes }, context) => {
    const children = convert(childNodes, context);
    return children.length > 0 ? [wrap(children)] : [];
  };
const strong = wrapIn((children) => ({ type: 'strong', children }));
const emphasis = wrapIn((children) => ({ type: 'emphasis', children }));
const deleted = wrapIn((children) => ({ type: 'delete', children }));
const styled = (tag: Extract<Inline, { type: 'styled' }>['tag']): Handler =>
  wrapIn((children) => ({ type: 'styled', tag, children }));
const omitted =
  (reason: string): Handler =>
  (_, { url }) => [omission(reason, url)];
const embedded = omitted('Embedded content is left out here.');

/** Any other element gives only its content. */
const HANDLERS = new Map<string, Handler>(
  Object.entries({
    a: link,
    audio: embedded,
    b: strong,
    br: () => [{ type: 'break' }],
    canvas: embedded,
    cite: emphasis,
    code,
    del: deleted,
    em: emphasis,
    embed: embedded,
    i: emphasis,
    iframe: embedded,
    img: image,
    input: checkbox,
    ins: styled('u'),
    kbd: styled('kbd'),
    mark: styled('mark'),
    object: embedded,
    s: deleted,
    samp: code,
    strike: deleted,
    strong,
    sub: styled('sub'),
    sup: styled('sup'),
    svg: omitted(SVG_PICTURE),
    tt: code,
    u: styled('u'),
    var: emphasis,
    video: embedded,
  } satisfies Record<string, Handler>),
);

/** Whether the element makes one inline as a whole, whatever is inside it. */
export function isAtomic({ tagName }: Element): boolean {
  return ['audio', 'canvas', 'object', 'svg', 'video'].includes(tagName);
}

/** The content of one paragraph, heading or cell, without the space and line breaks at its ends. */
export function htmlInlines(nodes: HtmlNode[], context: HtmlContext): Inline[] {
  const inlines = convert(nodes, context);
  const isSpace = (node: Inline): boolean => node.type === 'break' || (node.type === 'text' && node.value === ' ');
  const start = inlines.findIndex((node) => !isSpace(node));
  const trimmed = start < 0 ? [] : inlines.slice(start, inlines.findLastIndex((node) => !isSpace(node)) + 1);

  const first = trimmed[0];
  if (first?.type === 'text') first.value = first.value.replace(/^ /, '');
  const last = trimmed.at(-1);
  if (last?.type === 'text') last.value = last.value.replace(/ $/, '');
  return trimmed;
}

function convert(nodes: HtmlNode[], context: HtmlContext): Inline[] {
  const inlines: Inline[] = [];
  for (const node of nodes) {
    const startsLine = isElement(node) && isBlock(node) && !isHidden(node);
    if (startsLine && inlines.length > 0 && inlines.at(-1)?.type !== 'break') inlines.push({ type: 'break' });
    for (const inline of convertOne(node, context)) {
      // A line starts with no space.
      if (inline.type === 'text' && inlines.at(-1)?.type === 'break') inline.value = inline.value.replace(/^ /, '');
      if (inline.type !== 'text' || inline.value) inlines.push(inline);
    }
  }
  return inlines;
}

function convertOne(node: HtmlNode, context: HtmlContext): Inline[] {
  if (!isElement(node)) return 'value' in node ? textWithFormulas(node.value, context) : [];
  if (isHidden(node)) return [];
  const handler = HANDLERS.get(node.tagName);
  if (handler) return handler(node, context);
  // Where only inlines fit, as in a table's cell, a block becomes a line.
  return isBlock(node)
    ? [...htmlInlines(node.childNodes, context), { type: 'break' }]
    : convert(node.childNodes, context);
}

function textWithFormulas(text: string, { formulas, parsers }: HtmlContext): Inline[] {
  const collapsed = collapseSpace(text);
  const parts = formulas?.split(collapsed) ?? [collapsed];
  return parts.map((part, index) => (index % 2 === 0 ? { type: 'text', value: part } : toFormula(part, parsers)));
}

function collapseSpace(text: string): string {
  return text.replace(/[ \t\r\n]+/g, ' ');
}

function code(element: Element, context: HtmlContext): Inline[] {
  const value = collapseSpace(withFormulasAsTyped(textOf(element), context));
  return value ? [{ type: 'inlineCode', value }] : [];
}

function checkbox(element: Element): Inline[] {
  if (attribute(element, 'type') !== 'checkbox') return [];
  return [{ type: 'text', value: attribute(element, 'checked') === undefined ? '☐' : '☑' }];
}

function link(element: Element, context: HtmlContext): Inline[] {
  // The arrow back from a Markdown footnote would lead nowhere, since a gist's elements keep no ids.
  if (attribute(element, 'data-footnote-backref') !== undefined) return [];
  const href = attribute(element, 'href');
  const children = convert(element.childNodes, { ...context, isInLink: context.isInLink || href !== undefined });
  // An omission has a link of its own, and a picture may yet become one.
  const mayHoldLink = contains(children, ({ type }) => type === 'omission' || type === 'picture');
  return mayHoldLink ? children : linkTo(href ?? '', children, context);
}

function image(element: Element, context: HtmlContext): Inline[] {
  const src = attribute(element, 'src')?.trim() ?? '';
  const alt = collapseSpace(withFormulasAsTyped(attribute(element, 'alt') ?? '', context)).trim();
  const data = context.attachments.find(src);
  if (data !== undefined) return [toPicture(data, { alt, width: Number(attribute(element, 'width')) }, context)];
  if (/^data:image\/svg/i.test(src)) return [omission(SVG_PICTURE, context.url)];
  // Any other picture becomes a link, since loading it would tell its host about the reader.
  return linkTo(src, [{ type: 'text', value: alt || 'image' }], context);
}

function linkTo(href: string, children: Inline[], context: HtmlContext): Inline[] {
  const url = withFormulasAsTyped(href, context).trim().replace(/^\/\//, 'https://');
  // A relative URL refers to a file beside the gist, which we do not have.
  const isUsable = !context.isInLink && /^[a-z]+:/i.test(url) && url.length <= MAX_URL_LENGTH;
  const destination = isUsable ? resolveLink(url) : undefined;
  return destination && plainText(children).trim() ? [{ type: 'link', ...destination, children }] : children;
}
