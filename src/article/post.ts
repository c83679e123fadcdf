// What conversion starts from: a post that has been checked, whether it came from the API or from a feed.
// Kept copies hold this shape, so it may only gain optional fields: see docs/architecture.md.

export interface Post {
  title: string;
  description: string;
  /** Where Medium shows it. */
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
  source: 'api' | 'feed';
  /** How much of the text is here. */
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
  /** What a `#fragment` calls it. */
  name?: string;
  startsSection?: boolean;
  hasDropCap?: boolean;
  layout?: string;
  /** Where an image, an embed or a link card leads. */
  href?: string;
  image?: Picture;
  embed?: { title: string; frameUrl: string; width?: number; height?: number };
  /** The id of a link card's image. */
  thumbnail?: string;
  /** Absent on old code, where a paragraph is a line and not a block. The author chose `language`, Medium `guess`. */
  code?: { language?: string; guess?: string };
}

export interface Picture {
  id: string;
  alt: string;
  width?: number;
  height?: number;
}

/** A range of UTF-16 units, end exclusive. It may be empty, inverted or out of bounds. */
export interface Markup {
  /** `STRONG`, `EM`, `CODE` or `A`; others are ignored. */
  type: string;
  start: number;
  end: number;
  href?: string;
}
