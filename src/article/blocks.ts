import { codeBlock } from './code.ts';
import type { ConversionContext } from './context.ts';
import { card, embed } from './embed.ts';
import { continuesRow, figure } from './figure.ts';
import { proseInlines } from './inlines.ts';
import type { Block, Heading, TextBlock } from './nodes.ts';
import type { Paragraph } from './post.ts';

type Run = [Paragraph, ...Paragraph[]];

interface Handler {
  /** Whether a neighbour of the same type belongs to the same block. */
  joins?: (previous: Paragraph, next: Paragraph) => boolean;
  convert: (run: Run, context: ConversionContext) => Block;
}

const heading = (depth: Heading['depth']): Handler => ({
  convert: ([first], { ownDomain }) => ({
    type: 'heading',
    id: first.name,
    depth,
    children: proseInlines(first, ownDomain),
  }),
});

const quotation = (isPullQuote: boolean): Handler => ({
  joins: () => true,
  convert: (run, context) => ({
    type: 'blockquote',
    isPullQuote,
    children: run.map((each) => textBlock(each, context)),
  }),
});

const list = (ordered: boolean): Handler => ({
  joins: () => true,
  convert: (run, { ownDomain }) => ({
    type: 'list',
    ordered,
    children: run.map((item) => ({
      id: item.name,
      children: [{ type: 'paragraph', children: proseInlines(item, ownDomain) }],
    })),
  }),
});

const HANDLERS = new Map<string, Handler>([
  ['H1', heading(1)],
  ['H2', heading(1)],
  ['H3', heading(2)],
  ['H4', heading(3)],
  ['BQ', quotation(false)],
  ['PQ', quotation(true)],
  ['ULI', list(false)],
  ['OLI', list(true)],
  ['PRE', { joins: (previous, next) => !previous.code && !next.code, convert: codeBlock }],
  ['IMG', { joins: continuesRow, convert: figure }],
  ['IFRAME', { convert: ([first], context) => embed(first, context) }],
  ['MIXTAPE_EMBED', { convert: ([first], context) => card(first, context) }],
]);

/** For `P`, and for any type that Medium adds. */
const DEFAULT: Handler = { convert: ([first], context) => textBlock(first, context) };

/** Medium renders nothing for these, even if they have text. */
const HIDDEN_TYPES = new Set(['HR', 'SECTION_CAPTION', 'COVER_TITLE']);

export function isBlank({ type, text, image, href, embed }: Paragraph): boolean {
  const hasMedia = type === 'IMG' ? image : (type === 'IFRAME' || type === 'MIXTAPE_EMBED') && (href || embed);
  return HIDDEN_TYPES.has(type) || !(text.trim() || hasMedia);
}

export function textBlock(paragraph: Paragraph, { ownDomain }: ConversionContext): TextBlock {
  return {
    type: 'paragraph',
    id: paragraph.name,
    hasDropCap: paragraph.hasDropCap,
    children: proseInlines(paragraph, ownDomain),
  };
}

/**
 * `headerParagraphs` are skipped, because the header renders them. A section that starts at one still gets its divider.
 */
export function toBlocks(
  paragraphs: Paragraph[],
  headerParagraphs: (Paragraph | undefined)[],
  context: ConversionContext,
): Block[] {
  const runs: { run: Run; handler: Handler; isDivided: boolean }[] = [];
  let isDivided = false;
  for (const paragraph of paragraphs) {
    isDivided ||= !!paragraph.startsSection;
    const handler = HANDLERS.get(paragraph.type) ?? DEFAULT;
    const open = isDivided ? undefined : runs.at(-1);
    const joins = open?.handler === handler && handler.joins?.(open.run.at(-1) ?? paragraph, paragraph);
    const isBlankLineOfCode = joins && paragraph.type === 'PRE';
    if (headerParagraphs.includes(paragraph) || (isBlank(paragraph) && !isBlankLineOfCode)) continue;
    if (joins) open.run.push(paragraph);
    else runs.push({ run: [paragraph], handler, isDivided });
    isDivided = false;
  }

  const blocks: Block[] = [];
  for (const { run, handler, isDivided } of runs) {
    if (isDivided) blocks.push({ type: 'thematicBreak' });
    blocks.push(handler.convert(run, context));
  }
  return blocks;
}
