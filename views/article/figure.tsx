import type { FC } from 'hono/jsx';
import type { Figure, Image, Inline } from '../../src/article/nodes.ts';
import type { ImageMetadata } from '../../src/article/post.ts';
import { DEFAULT_WIDTH, mediumImageUrl } from '../../src/url/image.ts';
import { inlines } from './inlines.tsx';
import type { ViewProps } from './target.ts';

/** Tall enough that any row is wider than the page, and has to shrink to fit. */
const ROW_HEIGHT = 2000;

export const FigureView: FC<ViewProps<Figure>> = ({ node: { id, layout, images, caption }, target }) => (
  <figure id={id} class={layout}>
    <div>
      {images.map((image) => (
        <ImageView node={image} layout={layout} target={target} />
      ))}
    </div>
    <Caption node={caption} target={target} />
  </figure>
);

export const Caption: FC<ViewProps<Inline[]>> = ({ node, target }) =>
  node.length > 0 ? <figcaption>{inlines(node, target)}</figcaption> : null;

const ImageView: FC<ViewProps<Image> & { layout: Figure['layout'] }> = ({
  node: { id, picture, link },
  layout,
  target,
}) => {
  const source = target.image(picture, layout);
  if (!source) {
    const url = mediumImageUrl({ id: picture.id, width: DEFAULT_WIDTH });
    return (
      <a id={id} href={target.href({ url })}>
        {picture.alt || 'An image on Medium'}
      </a>
    );
  }
  const image = <img id={id} {...source} {...dimensions(picture, layout)} alt={picture.alt} />;
  const href = link ? target.href(link) : target.enlarged?.(picture, layout);
  if (!href) return image;
  return (
    <a href={href} class={link ? undefined : 'enlarge'} aria-label={picture.alt ? undefined : (link?.url ?? 'Enlarge')}>
      {image}
    </a>
  );
};

/** Images of one height shrink in proportion to their widths, which lays out a row with no inline style. */
function dimensions({ width, height }: ImageMetadata, layout: Figure['layout']): { width?: number; height?: number } {
  if (!width || !height) return {};
  return layout === 'row' ? { width: Math.ceil((ROW_HEIGHT * width) / height), height: ROW_HEIGHT } : { width, height };
}
