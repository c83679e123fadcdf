// The tree that views and exports draw. Nodes have mdast's names and shapes where mdast has the node.
import type { Destination } from '../address/link.ts';
import type { Credit, Picture } from './post.ts';

export interface Article {
  title: Title;
  kicker?: TextBlock;
  subtitle?: TextBlock;
  description: string;
  author?: Credit;
  publication?: Credit;
  publishedAt?: number;
  /** On a later day. */
  revisedAt?: number;
  tags: string[];
  readingMinutes?: number;
  /** Where Medium shows it. */
  url?: string;
  canonicalUrl?: string;
  language: string;
  direction: 'ltr' | 'rtl';
  /** What the reader should know about this copy. */
  notices: string[];
  children: Block[];
}

export interface Title {
  id?: string;
  /** For file names and metadata. */
  text: string;
  children: Inline[];
  /** Without a heading, a title is the opening words: `children` are then that whole paragraph, or the body repeats them. */
  opening?: 'paragraph' | 'repeated';
}

export type Inline =
  | { type: 'text' | 'inlineCode'; value: string }
  | { type: 'break' }
  | { type: 'strong' | 'emphasis' | 'delete'; children: Inline[] }
  | ({ type: 'link'; children: Inline[] } & Destination)
  | { type: 'token'; scope: string; children: Inline[] };

export type Block = TextBlock | Heading | Quotation | List | Code | Table | Figure | Embed | Card | Gist | Divider;

export interface TextBlock {
  type: 'paragraph';
  id?: string;
  hasDropCap?: boolean;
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
  /** One for each of Medium's paragraphs, with the line ends that stand before it. */
  parts: { id?: string; gap: string; children: Inline[] }[];
}

export interface Table {
  type: 'table';
  /** The first row is the header. */
  rows: Inline[][][];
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
  picture: Picture;
  link?: Destination;
}

export interface Embed {
  type: 'embed';
  id?: string;
  title: string;
  provider: string;
  link?: Destination;
  frame?: { url: string; width: number; height: number };
  /** The id of its poster, or of the picture that it is. */
  preview?: { id: string; isWhole: boolean };
  /** What the reader may be missing. */
  gap?: string;
  caption: Inline[];
}

export interface Card {
  type: 'card';
  id?: string;
  title: string;
  description: string;
  site: string;
  thumbnail?: string;
  link?: Destination;
}

export interface Gist {
  type: 'gist';
  id?: string;
  files: GistFile[];
  /** Why something is not shown, with the address that has it. */
  gap?: { reason: string; url: string };
  caption: Inline[];
}

export interface GistFile {
  name: string;
  url: string;
  children: Block[];
  /** Why not all of it is shown. */
  gap?: string;
}

export interface Divider {
  type: 'thematicBreak';
}

export function plainText(inlines: Inline[]): string {
  let text = '';
  for (const node of inlines)
    text += 'value' in node ? node.value : 'children' in node ? plainText(node.children) : '\n';
  return text;
}

/** The text as a title or a label needs it. */
export function oneLine(inlines: Inline[]): string {
  return plainText(inlines)
    .replace(/\s{2,}|[^\S ]/g, ' ')
    .trim();
}

export function codeText({ parts }: Code): string {
  return parts.map(({ gap, children }) => gap + plainText(children)).join('');
}
