// A validated post, from the API or from a feed. Cached copies have this shape, so it may only gain optional fields:
// see docs/architecture.md.

export interface Post {
  title: string;
  description: string;
  /** The post's URL on Medium. */
  url?: string;
  /** Where it was first published, if that is elsewhere. */
  canonicalUrl?: string;
  language?: string;
  publishedAt?: number;
  revisedAt?: number;
  readingMinutes?: number;
  tags?: string[];
  author?: Credit;
  publication?: Credit;
  /** The publication's custom domain. */
  domain?: string;
  /** Absent if the source did not say. */
  isMemberOnly?: boolean;
  /** The API gave errors beside the post, or only a simpler query worked, so some details may be missing. */
  isPartial?: boolean;
  /** The API gave errors beside the post, so even paragraphs may be missing. */
  hasErrors?: boolean;
  source: 'api' | 'feed';
  /** The `@author` or publication whose feed this copy came from. */
  feedOwner?: string;
  /** `opening` is a member-only preview or a feed's excerpt. */
  extent: 'whole' | 'opening' | 'unknown';
  paragraphs: Paragraph[];
}

export interface Credit {
  name: string;
  url?: string;
}

export interface Paragraph {
  /** `P`, `H3`, `IMG` and so on. Medium adds new ones. */
  type: string;
  /** The caption, on an image or an embed. */
  text: string;
  markups: Markup[];
  /** The paragraph's anchor, which a `#fragment` refers to. */
  name?: string;
  startsSection?: boolean;
  hasDropCap?: boolean;
  /** Set by conversion, and never cached. */
  isFootnote?: boolean;
  layout?: string;
  /** Where an image, an embed or a link card leads. */
  href?: string;
  image?: ImageMetadata;
  embed?: { title: string; frameUrl: string; width?: number; height?: number };
  /** The id of a link card's image. */
  thumbnail?: string;
  /** The old editor's code paragraphs have none. */
  code?: CodeMetadata;
}

/** The paragraphs that make one block. */
export type Run = [Paragraph, ...Paragraph[]];

/** With none of these fields, the author has turned highlighting off. */
export interface CodeMetadata {
  /** The author's choice. */
  language?: string;
  /** Medium's guess. */
  guess?: string;
  /** The source does not say. Set by conversion, and never cached. */
  isUnlabelled?: boolean;
}

export interface ImageMetadata {
  id: string;
  alt: string;
  width?: number;
  height?: number;
  /** A feed gives no size, but its URL for the image has a width. That seems to be the real one, up to 1024. */
  likelyWidth?: number;
}

/** A range of UTF-16 units, end exclusive. It may be empty, inverted or out of bounds. */
export interface Markup {
  /** `STRONG`, `EM`, `CODE` or `A`; others are ignored. */
  type: string;
  start: number;
  end: number;
  href?: string;
}
