import { codeBlock } from './code.ts';
import type { ConversionContext } from './context.ts';
import { card, embed } from './embed.ts';
import { continuesRow, figure } from './figure.ts';
import { proseInlines } from './inlines.ts';
import type { Block, Heading, TextBlock } from './nodes.ts';
import type { Paragraph, Run } from './post.ts';

export interface Section {
  hasDivider: boolean;
  runs: Run[];
}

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
  convert: (run, context) => ({
    type: 'list',
    ordered,
    children: run.map((item) => ({ id: item.name, children: [textBlock({ ...item, name: undefined }, context)] })),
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
    isFootnote: paragraph.isFootnote,
    children: proseInlines(paragraph, ownDomain),
  };
}

/** The paragraphs in `header` are skipped, because the header renders them. */
export function toSections(paragraphs: Paragraph[], header: Set<Paragraph | undefined>): Section[] {
  return splitAtSections(paragraphs).map((section) => {
    const runs = runsOf(section.filter((paragraph) => !header.has(paragraph)));
    return { hasDivider: runs.length > 0 && section[0].startsSection === true, runs };
  });
}

export function toBlocks(sections: Section[], context: ConversionContext): Block[] {
  const blocks: Block[] = [];
  for (const { hasDivider, runs } of sections) {
    if (hasDivider) blocks.push({ type: 'thematicBreak' });
    for (const run of runs) blocks.push(handlerOf(run[0]).convert(run, context));
  }
  return blocks;
}

function splitAtSections(paragraphs: Paragraph[]): Run[] {
  const sections: Run[] = [];
  for (const paragraph of paragraphs) {
    const current = sections.at(-1);
    if (current && !paragraph.startsSection) current.push(paragraph);
    else sections.push([paragraph]);
  }
  return sections;
}

/** Groups the paragraphs that make one block. Blank ones are dropped, except within code. */
function runsOf(paragraphs: Paragraph[]): Run[] {
  const runs: Run[] = [];
  for (const paragraph of paragraphs) {
    const previous = runs.at(-1)?.at(-1);
    const joins = previous?.type === paragraph.type && handlerOf(paragraph).joins?.(previous, paragraph);
    const isLineOfCode = joins && paragraph.type === 'PRE';
    if (isBlank(paragraph) && !isLineOfCode) continue;
    if (joins) runs.at(-1)?.push(paragraph);
    else runs.push([paragraph]);
  }
  return runs;
}

function handlerOf({ type }: Paragraph): Handler {
  return HANDLERS.get(type) ?? DEFAULT;
}
