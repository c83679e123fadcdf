import { IMAGE_WIDTHS, imagePath, PREVIEW_WIDTH, USUAL_WIDTH, widthCovering } from '../../src/address/image.ts';
import { withStayMark } from '../../src/address/original.ts';
import { previewNamed } from '../../src/address/providers.ts';
import type { Article, Figure } from '../../src/article/nodes.ts';
import type { Picture } from '../../src/article/post.ts';
import type { SiteInfo } from '../layout.tsx';
import type { ImageSource, Output } from './output.ts';

/** How wide each layout gets, in CSS pixels, as in public/styles/layout.css. */
const SHOWN_WIDTHS: Record<Figure['layout'], number> = { left: 400, column: 700, row: 700, wide: 1000, full: 2000 };
const THUMBNAIL_WIDTH = 400;

/** An article on the instance. */
export function pageOutput(
  article: Article,
  { base, showsPreviews }: SiteInfo,
  { showsFrames, framesHref }: Pick<Output, 'showsFrames' | 'framesHref'>,
): Output {
  const first = leadPicture(article);
  return {
    showsFrames,
    framesHref,
    hasHeadingAnchors: true,
    href: ({ url, path }) => (path ? base + path : withStayMark(url)),
    image: (picture, layout) => ({
      loading: picture === first ? undefined : 'lazy',
      ...sourceOf(picture, layout, base),
    }),
    enlarged({ id, width = Infinity }, layout) {
      const drawn = layout === 'left' || layout === 'row' ? SHOWN_WIDTHS.left : SHOWN_WIDTHS.column;
      return width > drawn ? base + imagePath({ id, width: widthCovering(width) }) : undefined;
    },
    preview(id) {
      if (!previewNamed(id)) return base + imagePath({ id, width: THUMBNAIL_WIDTH });
      return showsPreviews ? base + imagePath({ id, width: PREVIEW_WIDTH }) : undefined;
    },
  };
}

export function leadPicture({ children }: Article): Picture | undefined {
  return children.find((block) => block.type === 'figure')?.images[0]?.picture;
}

function sourceOf({ id, width: fullWidth }: Picture, layout: Figure['layout'], base: string): ImageSource {
  const at = (width: number): string => base + imagePath({ id, width });
  // A srcset states each file's width. A wrong guess at it would draw a small image smaller still.
  if (!fullWidth) return { src: at(USUAL_WIDTH) };
  const shown = Math.min(SHOWN_WIDTHS[layout], fullWidth);
  const widths = IMAGE_WIDTHS.filter((width) => width <= widthCovering(fullWidth));
  return {
    src: at(widthCovering(shown)),
    srcset: widths.map((width) => `${at(width)} ${Math.min(width, fullWidth)}w`).join(', '),
    sizes: `(max-width: ${shown}px) 100vw, ${shown}px`,
  };
}
