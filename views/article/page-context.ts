import type { Article } from '../../src/article/nodes.ts';
import type { ImageMetadata } from '../../src/article/post.ts';
import { imagePath, PREVIEW_WIDTH, roundUpWidth } from '../../src/url/image.ts';
import { withNoRedirect } from '../../src/url/original.ts';
import { previewSource } from '../../src/url/providers.ts';
import type { SiteInfo } from '../layout.tsx';
import type { RenderContext } from './context.ts';
import { estimatedSize, responsiveSource, thumbnailSource } from './image-sources.ts';

/** An image that is no wider than this has nothing more to show. */
const SHOWN_IN_FULL = { small: 400, other: 700 };

/** The render context for a page of the instance. */
export function pageContext(
  article: Article,
  { base, showsPreviews }: SiteInfo,
  options: Pick<RenderContext, 'showsFrames' | 'framesHref'>,
): RenderContext {
  const first = leadImage(article);
  return {
    ...options,
    hasHeadingAnchors: true,
    showsSidenotes: true,
    href: ({ url, path }) => (path ? base + path : withNoRedirect(url)),
    image: (image, placement) => ({
      loading: image === first ? undefined : 'lazy',
      estimatedSize: image.width && image.height ? undefined : estimatedSize(image),
      ...responsiveSource(image, placement, base),
    }),
    enlarged({ id, width = Infinity }, layout) {
      const shownInFull = layout === 'left' || layout === 'row' ? SHOWN_IN_FULL.small : SHOWN_IN_FULL.other;
      return width > shownInFull ? base + imagePath({ id, width: roundUpWidth(width) }) : undefined;
    },
    preview(id) {
      if (!previewSource(id)) return { loading: 'lazy', ...thumbnailSource(id, base) };
      return showsPreviews ? { loading: 'lazy', src: base + imagePath({ id, width: PREVIEW_WIDTH }) } : undefined;
    },
  };
}

export function leadImage({ children }: Article): ImageMetadata | undefined {
  return children.find((block) => block.type === 'figure')?.images[0]?.picture;
}
