import type { Article, Figure } from '../../src/article/nodes.ts';
import type { ImageMetadata } from '../../src/article/post.ts';
import { DEFAULT_WIDTH, IMAGE_WIDTHS, imagePath, PREVIEW_WIDTH, roundUpWidth } from '../../src/url/image.ts';
import { withNoRedirect } from '../../src/url/original.ts';
import { previewSource } from '../../src/url/providers.ts';
import type { SiteInfo } from '../layout.tsx';
import type { ImageSource, RenderTarget } from './target.ts';

/** How wide each layout gets, in CSS pixels, as in public/styles/layout.css. */
const SHOWN_WIDTHS: Record<Figure['layout'], number> = { left: 400, column: 700, row: 700, wide: 1000, full: 2000 };
const THUMBNAIL_WIDTH = 400;

/** The render target for a page of the instance. */
export function pageTarget(
  article: Article,
  { base, showsPreviews }: SiteInfo,
  { showsFrames, framesHref }: Pick<RenderTarget, 'showsFrames' | 'framesHref'>,
): RenderTarget {
  const first = leadImage(article);
  return {
    showsFrames,
    framesHref,
    hasHeadingAnchors: true,
    href: ({ url, path }) => (path ? base + path : withNoRedirect(url)),
    image: (picture, layout) => ({
      loading: picture === first ? undefined : 'lazy',
      ...sourceOf(picture, layout, base),
    }),
    enlarged({ id, width = Infinity }, layout) {
      const drawn = layout === 'left' || layout === 'row' ? SHOWN_WIDTHS.left : SHOWN_WIDTHS.column;
      return width > drawn ? base + imagePath({ id, width: roundUpWidth(width) }) : undefined;
    },
    preview(id) {
      if (!previewSource(id)) return base + imagePath({ id, width: THUMBNAIL_WIDTH });
      return showsPreviews ? base + imagePath({ id, width: PREVIEW_WIDTH }) : undefined;
    },
  };
}

export function leadImage({ children }: Article): ImageMetadata | undefined {
  return children.find((block) => block.type === 'figure')?.images[0]?.picture;
}

function sourceOf({ id, width: fullWidth }: ImageMetadata, layout: Figure['layout'], base: string): ImageSource {
  const at = (width: number): string => base + imagePath({ id, width });
  // A srcset states each file's width. Guessing it would make a small image render even smaller.
  if (!fullWidth) return { src: at(DEFAULT_WIDTH) };
  const shown = Math.min(SHOWN_WIDTHS[layout], fullWidth);
  const widths = IMAGE_WIDTHS.filter((width) => width <= roundUpWidth(fullWidth));
  return {
    src: at(roundUpWidth(shown)),
    srcset: widths.map((width) => `${at(width)} ${Math.min(width, fullWidth)}w`).join(', '),
    sizes: `(max-width: ${shown}px) 100vw, ${shown}px`,
  };
}
