// A feed holds a post as HTML. This converts it back to Medium's paragraphs, so none of its tags or attributes reach a
// page.
import { type DefaultTreeAdapterTypes as Html, parseFragment } from 'parse5';
import type { Markup, Paragraph } from '../../article/post.ts';
import { parseTarget } from '../../url/target.ts';
import { toEmbed } from '../embedly.ts';

const PARAGRAPH_TYPES = new Map(
  Object.entries({
    h1: 'H2',
    h2: 'H2',
    h3: 'H3',
    h4: 'H4',
    h5: 'H4',
    h6: 'H4',
    blockquote: 'BQ',
    pre: 'PRE',
    ul: 'ULI',
    ol: 'OLI',
  }),
);
/** These start a paragraph of the same type as the one around them. */
const PLAIN_BLOCKS = new Set(['p', 'li', 'div', 'section', 'figure', 'tr', 'dt', 'dd']);
const MARKUP_TYPES = new Map(
  Object.entries({ strong: 'STRONG', b: 'STRONG', em: 'EM', i: 'EM', code: 'CODE', a: 'A' }),
);
const HIDDEN_TAGS = new Set(['script', 'style', 'noscript', 'object', 'svg', 'title']);

/** The paragraph type and the markups that a node inherits from its ancestors. */
interface ParentStyle {
  type: string;
  styles: Omit<Markup, 'start' | 'end'>[];
}

export function htmlToParagraphs(html: string): Paragraph[] {
  const writer = new ParagraphWriter();
  writer.visitChildren(parseFragment(html), { type: 'P', styles: [] });
  return writer.paragraphs;
}

class ParagraphWriter {
  readonly paragraphs: Paragraph[] = [];
  /** The paragraph that text is going into. */
  #open: Paragraph | undefined;

  visitChildren(parent: Html.ParentNode, parentStyle: ParentStyle): void {
    for (const node of parent.childNodes) {
      if ('tagName' in node) this.#visit(node, parentStyle);
      else if ('value' in node)
        this.#write(parentStyle.type === 'PRE' ? node.value : node.value.replace(/[ \t\r\n]+/g, ' '), parentStyle);
    }
  }

  #visit(element: Html.Element, parentStyle: ParentStyle): void {
    const { tagName: tag } = element;
    const markup = MARKUP_TYPES.get(tag);
    if (HIDDEN_TAGS.has(tag) || attribute(element, 'class') === 'medium-feed-link') return;
    if (tag === 'br') this.#write('\n', parentStyle);
    else if (tag === 'hr') this.#add({ type: 'HR', startsSection: true });
    else if (tag === 'img') this.#add(image(element, parentStyle));
    else if (tag === 'iframe') this.#add(frame(element));
    else if (tag === 'figcaption') this.#caption(element, parentStyle);
    else if (PARAGRAPH_TYPES.has(tag) || PLAIN_BLOCKS.has(tag)) this.#block(element, parentStyle);
    else if (!markup) this.visitChildren(element, parentStyle);
    else {
      const others = parentStyle.styles.filter(({ type }) => type !== markup);
      this.visitChildren(element, {
        ...parentStyle,
        styles: [...others, { type: markup, href: attribute(element, 'href') || undefined }],
      });
    }
  }

  #block(element: Html.Element, parentStyle: ParentStyle, into?: Paragraph): void {
    this.#open = into;
    this.visitChildren(element, { ...parentStyle, type: PARAGRAPH_TYPES.get(element.tagName) ?? parentStyle.type });
    this.#open = undefined;
  }

  #caption(element: Html.Element, parentStyle: ParentStyle): void {
    const last = this.paragraphs.at(-1);
    this.#block(element, parentStyle, (last?.image || last?.embed) && !last.text ? last : undefined);
  }

  #write(text: string, { type, styles }: ParentStyle): void {
    if (!this.#open) {
      if (type !== 'PRE' && !text.trim()) return;
      this.#open = { type, text: '', markups: [] };
      this.paragraphs.push(this.#open);
    }
    const start = this.#open.text.length;
    this.#open.text += text;
    this.#open.markups.push(...styles.map((style) => ({ ...style, start, end: start + text.length })));
  }

  #add(paragraph: Textless | undefined): void {
    if (!paragraph) return;
    this.#open = undefined;
    this.paragraphs.push({ text: '', markups: [], ...paragraph });
  }
}

type Textless = Omit<Paragraph, 'text' | 'markups'>;

function image(element: Html.Element, { styles }: ParentStyle): Textless | undefined {
  const src = attribute(element, 'src');
  const alt = attribute(element, 'alt');
  const target = parseTarget(src);
  if (target.kind === 'image') {
    const likelyWidth = Number(/\/max\/(\d{1,4})\//.exec(src)?.[1]) || undefined;
    return { type: 'IMG', image: { id: target.id, alt, likelyWidth }, href: styles.find(({ href }) => href)?.href };
  }
  const isTrackingPixel = src.includes('/_/stat') || size(element, 'width') === 1;
  // Only Medium's images can come through the instance. Any other is offered as a link.
  return src && !isTrackingPixel
    ? { type: 'IFRAME', href: src, embed: { title: alt || 'Image', frameUrl: '' } }
    : undefined;
}

function frame(element: Html.Element): Textless {
  const iframeSrc = attribute(element, 'src');
  // A frame's content is parsed as text. It is a link to Medium's page for the embed.
  const content = element.childNodes.map((node) => ('value' in node ? node.value : '')).join('');
  const id = /\/media\/([0-9a-f]{32})/.exec(content)?.[1] ?? '';
  const iframeWidth = size(element, 'width');
  const iframeHeight = size(element, 'height');
  return { type: 'IFRAME', ...toEmbed({ id, href: '', title: '', iframeSrc, iframeWidth, iframeHeight }) };
}

function attribute({ attrs }: Html.Element, wanted: string): string {
  return attrs.find(({ name }) => name === wanted)?.value ?? '';
}

function size(element: Html.Element, name: string): number | undefined {
  return Number(/^\d{1,5}$/.exec(attribute(element, name))?.[0]) || undefined;
}
