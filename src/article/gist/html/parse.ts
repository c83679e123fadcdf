import { type DefaultTreeAdapterTypes as Html, parseFragment } from 'parse5';

export type HtmlNode = Html.ChildNode;
export type Element = Html.Element;

/** The converter and the views are recursive, so a tree's depth must be bounded. */
const MAX_DEPTH = 60;

/** Tags that need no end tag, or that authors often leave open. */
const MAY_BE_UNCLOSED = new Set(
  `a b base big blockquote body br center code col colgroup dd details div dl dt em embed font h1 h2 h3 h4 h5 h6 head hr
  html i iframe img input li link meta ol p pre small source span strong sub summary sup table tbody td th thead tr u ul
  wbr`.split(/\s+/),
);
/** Nothing in these is text for a reader. */
const HIDDEN_TAGS = new Set('button head noscript script select style template textarea title'.split(' '));

/** Undefined if the HTML is nested too deeply. */
export function parseHtml(html: string): HtmlNode[] | undefined {
  const { childNodes } = parseFragment(withFalseTagsEscaped(html));
  return isWithinDepth(childNodes, MAX_DEPTH) ? childNodes : undefined;
}

/** In `List<Kite>` and `<your name>` the brackets are text. So any other tag counts only if it is closed. */
function withFalseTagsEscaped(html: string): string {
  const closed = new Set(html.toLowerCase().match(/(?<=<\/)[a-z][\w:-]*/g));
  return html.replace(/<([a-z][\w:-]*)/gi, (start, name: string) => {
    const tag = name.toLowerCase();
    const isTypeName = /^[A-Z][a-z]{2}/.test(name);
    return closed.has(tag) || (MAY_BE_UNCLOSED.has(tag) && !isTypeName) ? start : `&lt;${name}`;
  });
}

function isWithinDepth(nodes: HtmlNode[], depth: number): boolean {
  return nodes.every((node) => !isElement(node) || (depth > 0 && isWithinDepth(node.childNodes, depth - 1)));
}

export function isElement(node: HtmlNode): node is Element {
  return 'tagName' in node;
}

export function isHidden(element: Element): boolean {
  return (
    HIDDEN_TAGS.has(element.tagName) ||
    attribute(element, 'hidden') !== undefined ||
    /display: *none/i.test(attribute(element, 'style') ?? '')
  );
}

export function attribute({ attrs }: Element, wanted: string): string | undefined {
  return attrs.find(({ name }) => name === wanted)?.value;
}

export function childrenNamed({ childNodes }: Element, ...tags: string[]): Element[] {
  return childNodes.filter(isElement).filter(({ tagName }) => tags.includes(tagName));
}

export function hasDescendant({ childNodes }: Element, matches: (element: Element) => boolean): boolean {
  return childNodes.some((node) => isElement(node) && (matches(node) || hasDescendant(node, matches)));
}

/** The text as it stands, with a line end for each <br>. */
export function textOf(node: HtmlNode): string {
  if (!isElement(node)) return 'value' in node ? node.value : '';
  if (isHidden(node)) return '';
  return node.tagName === 'br' ? '\n' : node.childNodes.map(textOf).join('');
}

const BLOCK_TAGS = new Set(
  `address article aside blockquote caption center dd details div dl dt fieldset figcaption figure footer form h1 h2 h3 h4
  h5 h6 header hr li main nav ol p pre section summary table tbody td tfoot th thead tr ul`.split(/\s+/),
);

/** Whether a browser starts a new line for the element. */
export function isBlock({ tagName }: Element): boolean {
  return BLOCK_TAGS.has(tagName);
}
