import type { Destination } from '../../src/address/link.ts';
import type { Figure } from '../../src/article/nodes.ts';
import type { Picture } from '../../src/article/post.ts';

export interface ImageSource {
  src: string;
  srcset?: string;
  sizes?: string;
  loading?: 'lazy';
}

/** All that differs between the places where an article is drawn: a page of the instance, an EPUB, a saved file. */
export interface Output {
  href(destination: Destination): string;
  /** Undefined for a picture that is not to be had. */
  image(picture: Picture, layout: Figure['layout']): ImageSource | undefined;
  /** The address of a picture's largest size, where that has more to show. */
  enlarged?(picture: Picture, layout: Figure['layout']): string | undefined;
  /** The address of an embed's or a card's picture. */
  preview?(id: string): string | undefined;
  hasHeadingAnchors?: boolean;
  /** Embeds are drawn as live frames. */
  showsFrames?: boolean;
  /** The address at which they are. */
  framesHref?: string;
}

export interface On<Node> {
  node: Node;
  output: Output;
}
