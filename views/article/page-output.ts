import { IMAGE_WIDTHS, imagePath, USUAL_WIDTH, widthCovering } from '../../src/address/image.ts';
import { withStayMark } from '../../src/address/original.ts';
import type { Article, Figure } from '../../src/article/nodes.ts';
import type { Picture } from '../../src/article/post.ts';
import type { ImageSource, Output } from './output.ts';

/** How wide each layout gets, in CSS pixels, as in public/styles/layout.css. */
const SHOWN_WIDTHS: Record<Figure['layout'], number> = { left: 400, column: 700, row: 700, wide: 1000, full: 2000 };

/** An article on the instance whose paths start with `base`. */
export function pageOutput(
  article: Article,
  base: string,
  { showsFrames, framesHref }: Pick<Output, 'showsFrames' | 'framesHref'>,
): Output {
  const first = article.children.find((block) => block.type === 'figure')?.images[0]?.picture;
  return {
    showsFrames,
    framesHref,
    hasHeadingAnchors: true,
    href: ({ url, path }) => (path ? base + path : withStayMark(url)),
    image: (picture, layout) => ({
      loading: picture === first ? undefined : 'lazy',
      ...sourceOf(picture, layout, base),
    }),
  };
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
