// The tree that views and exports render. Nodes have mdast's names and shapes where mdast has the node.
import type { LinkTarget } from '../url/link.ts';
import type { Credit, ImageMetadata } from './post.ts';

export interface Article {
  title: Title;
  kicker?: TextBlock;
  subtitle?: TextBlock;
  description: string;
  author?: Credit;
  publication?: Credit;
  publishedAt?: number;
  /** Set only if the revision is more than a day after publication. */
  revisedAt?: number;
  tags: string[];
  readingMinutes?: number;
  /** The post's URL on Medium. */
  url?: string;
  canonicalUrl?: string;
  language: string;
  direction: 'ltr' | 'rtl';
  /** What the reader should know about this copy. */
  notices: string[];
  /** Medium's own page has nothing more, so a notice need not link to it. */
  isComplete: boolean;
  /** Says why the text stops, if it is only a preview or an excerpt. */
  closingNotice?: string;
  children: Block[];
}

export interface Title {
  id?: string;
  /** For file names and metadata. */
  text: string;
  children: Inline[];
  /** A reply has no heading. Its first paragraph is then the title, or else it is too long and repeats the title. */
  fromBody?: 'paragraph' | 'repeated';
}

export type Inline =
  | { type: 'text' | 'inlineCode'; value: string }
  | { type: 'break' }
  | { type: 'strong' | 'emphasis' | 'delete'; children: Inline[] }
  | ({ type: 'link'; footnote?: Footnote; children: Inline[] } & LinkTarget)
  | { type: 'token'; scope: string; children: Inline[] }
  | { type: 'styled'; tag: 'sub' | 'sup' | 'kbd' | 'mark' | 'u'; children: Inline[] }
  | Omission
  | GistPicture
  | Formula;

/** Stands in for a part of a gist that is not shown. It says why, and links to the gist. */
export interface Omission {
  type: 'omission';
  children: Inline[];
}

/** A picture that a gist holds itself, such as a notebook's plot. */
export interface GistPicture {
  type: 'picture';
  /** A `data:` URL, or in an export the name of a file. */
  src: string;
  alt: string;
  width: number;
  height: number;
}

export interface Formula {
  type: 'formula';
  /** As the author typed it, with its dollars. */
  value: string;
  tex: string;
  isDisplay: boolean;
  /** The content of its <math> element. Absent if the TeX could not be converted. */
  mathml?: MathNode[];
}

export type MathNode = string | { tag: string; attributes: Record<string, string>; children: MathNode[] };

/** Marks a link from a footnote's marker to its note, or back. */
export interface Footnote {
  role: 'noteref' | 'backlink';
  /** Set on a note's first marker, for the link back. */
  id?: string;
  /** A copy of the note, for the margin beside its first marker. */
  sidenote?: Inline[];
}

export type Block =
  TextBlock | Heading | Quotation | List | Code | Table | Figure | Embed | Card | Gist | Details | Divider;

export interface TextBlock {
  type: 'paragraph';
  id?: string;
  hasDropCap?: boolean;
  isFootnote?: boolean;
  children: Inline[];
}

export interface Heading {
  type: 'heading';
  id?: string;
  depth: 1 | 2 | 3 | 4 | 5 | 6;
  children: Inline[];
}

export interface Quotation {
  type: 'blockquote';
  isPullQuote: boolean;
  children: Block[];
}

export interface List {
  type: 'list';
  ordered: boolean;
  start?: number;
  children: { id?: string; children: Block[] }[];
}

export interface Code {
  type: 'code';
  lang?: string;
  /** Long lines wrap, as they did in Medium's old editor. Otherwise they scroll. */
  wraps?: boolean;
  hasLineNumbers?: boolean;
  /** One part for each of Medium's paragraphs. `separator` is the line breaks before it. */
  parts: { id?: string; separator: string; children: Inline[] }[];
}

export interface Table {
  type: 'table';
  /** All have the same number of cells. */
  rows: Inline[][][];
  /** How many of the first rows, and of the first columns, are headings. */
  headRows: number;
  headColumns: number;
  /** By column. */
  align: (Alignment | undefined)[];
}

export type Alignment = 'left' | 'right' | 'center';

export interface Details {
  type: 'details';
  summary: Inline[];
  isOpen: boolean;
  children: Block[];
}

export interface Figure {
  type: 'figure';
  id?: string;
  layout: 'column' | 'left' | 'wide' | 'full' | 'row';
  images: Image[];
  caption: Inline[];
}

export interface Image {
  /** Set in a row, where the figure cannot carry every paragraph's name. */
  id?: string;
  picture: ImageMetadata;
  link?: LinkTarget;
}

export interface Embed {
  type: 'embed';
  id?: string;
  title: string;
  provider: string;
  link?: LinkTarget;
  frame?: { url: string; width: number; height: number };
  /** `id` is an image id. With `isWhole` the image is the embed itself (a GIF); otherwise it is a poster. */
  preview?: { id: string; isWhole: boolean; width: number; height: number };
  /** Tells the reader what may be missing. */
  notice?: string;
  caption: Inline[];
}

export interface Card {
  type: 'card';
  id?: string;
  title: string;
  description: string;
  site: string;
  thumbnail?: string;
  link?: LinkTarget;
}

export interface Gist {
  type: 'gist';
  id?: string;
  files: GistFile[];
  /** Why all or part of the gist is not shown, and where to see it. */
  notice?: { reason: string; url: string };
  /** GitHub may give more of it later. */
  mayImprove: boolean;
  caption: Inline[];
}

export interface GistFile {
  name: string;
  url: string;
  children: Block[];
  /** Why all or part of the file is not shown. */
  notice?: string;
}

export interface Divider {
  type: 'thematicBreak';
}

export function plainText(inlines: Inline[]): string {
  let text = '';
  for (const node of inlines) {
    if ('children' in node) text += plainText(node.children);
    else if (node.type === 'picture') text += node.alt;
    else text += node.type === 'break' ? '\n' : node.value;
  }
  return text;
}

/** The text as a title or a label needs it. */
export function oneLine(inlines: Inline[]): string {
  return plainText(inlines)
    .replace(/\s{2,}|[^\S ]/g, ' ')
    .trim();
}

export function codeText({ parts }: Code): string {
  return parts.map(({ separator, children }) => separator + plainText(children)).join('');
}
