import type { FC } from 'hono/jsx';
import { imageOnMedium, USUAL_WIDTH } from '../../src/address/image.ts';
import type { Figure, Image, Inline } from '../../src/article/nodes.ts';
import type { Picture } from '../../src/article/post.ts';
import { inlines } from './inlines.tsx';
import type { On } from './output.ts';

/** Tall enough that any row is wider than the page, and has to shrink to fit. */
const ROW_HEIGHT = 2000;

export const FigureView: FC<On<Figure>> = ({ node: { id, layout, images, caption }, output }) => (
  <figure id={id} class={layout}>
    <div>
      {images.map((image) => (
        <ImageView node={image} layout={layout} output={output} />
      ))}
    </div>
    <Caption node={caption} output={output} />
  </figure>
);

export const Caption: FC<On<Inline[]>> = ({ node, output }) =>
  node.length > 0 ? <figcaption>{inlines(node, output)}</figcaption> : null;

const ImageView: FC<On<Image> & { layout: Figure['layout'] }> = ({ node: { id, picture, link }, layout, output }) => {
  const source = output.image(picture, layout);
  if (!source) {
    const url = imageOnMedium({ id: picture.id, width: USUAL_WIDTH });
    return (
      <a id={id} href={output.href({ url })}>
        {picture.alt || 'An image on Medium'}
      </a>
    );
  }
  const image = <img id={id} {...source} {...dimensions(picture, layout)} alt={picture.alt} />;
  const href = link ? output.href(link) : output.enlarged?.(picture, layout);
  if (!href) return image;
  return (
    <a href={href} class={link ? undefined : 'enlarge'} aria-label={picture.alt ? undefined : (link?.url ?? 'Enlarge')}>
      {image}
    </a>
  );
};

/** Images of one height shrink in proportion to their widths, which lays out a row with no inline style. */
function dimensions({ width, height }: Picture, layout: Figure['layout']): { width?: number; height?: number } {
  if (!width || !height) return {};
  return layout === 'row' ? { width: Math.ceil((ROW_HEIGHT * width) / height), height: ROW_HEIGHT } : { width, height };
}
