import type { Direction } from '../../src/article/direction.ts';
import type { Figure } from '../../src/article/nodes.ts';
import type { ImageMetadata } from '../../src/article/post.ts';
import type { LinkTarget } from '../../src/url/link.ts';

export interface ImageSource {
  src: string;
  srcset?: string;
  sizes?: string;
  loading?: 'lazy';
  /** The room to keep for an image whose size is unknown, until it arrives. */
  estimatedSize?: { width: number; height: number };
  /** The WebP alternatives, of which a browser takes the first whose `media` matches. */
  webp?: { srcset: string; sizes?: string; media?: string }[];
}

/** Where an image is shown. `share` is its part of a row's width. */
export interface Placement {
  layout: Figure['layout'];
  share: number;
}

/** Everything that differs between the places where an article is rendered: a page of the instance, an EPUB, a saved file. */
export interface RenderContext {
  href(link: LinkTarget): string;
  /** Undefined if the image is not available. */
  image(image: ImageMetadata, placement: Placement): ImageSource | undefined;
  /** The URL of an image's largest size, if that shows more detail. */
  enlarged?(image: ImageMetadata, layout: Figure['layout']): string | undefined;
  /** An embed's or a card's preview image. */
  preview?(id: string): ImageSource | undefined;
  hasHeadingAnchors?: boolean;
  /** Whether footnotes are copied into the margin. */
  showsSidenotes?: boolean;
  /** Whether embeds are rendered as live iframes. */
  showsFrames?: boolean;
  /** The URL of the same page with live iframes. */
  framesHref?: string;
  /** Whether elements may have EPUB's own attributes. */
  isEpub?: boolean;
  /** By default, left to right. */
  postDirection?: Direction;
  /** The direction of the enclosing element. By default, left to right. */
  direction?: Direction;
  /** Within a sidenote, which is a copy that keyboards and screen readers skip. */
  isDecorative?: boolean;
}

export interface ViewProps<Node> {
  node: Node;
  context: RenderContext;
}
