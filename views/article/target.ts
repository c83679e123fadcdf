import type { Figure } from '../../src/article/nodes.ts';
import type { ImageMetadata } from '../../src/article/post.ts';
import type { LinkTarget } from '../../src/url/link.ts';

export interface ImageSource {
  src: string;
  srcset?: string;
  sizes?: string;
  loading?: 'lazy';
}

/**
 * Everything that differs between the places where an article is rendered: a page of the instance, an EPUB, a saved
 * file.
 */
export interface RenderTarget {
  href(destination: LinkTarget): string;
  /** Undefined if the image is not available. */
  image(picture: ImageMetadata, layout: Figure['layout']): ImageSource | undefined;
  /** The URL of an image's largest size, if that shows more detail. */
  enlarged?(picture: ImageMetadata, layout: Figure['layout']): string | undefined;
  /** The URL of an embed's or a card's preview image. */
  preview?(id: string): string | undefined;
  hasHeadingAnchors?: boolean;
  /** Whether embeds are rendered as live iframes. */
  showsFrames?: boolean;
  /** The URL of the same page with live iframes. */
  framesHref?: string;
}

export interface ViewProps<Node> {
  node: Node;
  target: RenderTarget;
}
