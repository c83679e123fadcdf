import type { FC } from 'hono/jsx';
import { type Figure, type Image, type Inline, oneLine } from '../../src/article/nodes.ts';
import type { ImageMetadata } from '../../src/article/post.ts';
import { DEFAULT_WIDTH, mediumImageUrl } from '../../src/url/image.ts';
import type { Placement, ViewProps } from './context.ts';
import { dir, inlines } from './inlines.tsx';
import { Picture } from './picture.tsx';

/** Tall enough that any row is wider than the page, and has to shrink to fit. */
const ROW_HEIGHT = 2000;
const MAX_LABEL_LENGTH = 120;

export const FigureView: FC<ViewProps<Figure>> = ({ node: { id, layout, images, caption }, context }) => {
  const totalRatio = images.reduce((sum, { picture }) => sum + aspectRatio(picture), 0);
  return (
    <figure id={id} class={layout}>
      <div>
        {images.map((image, index) => (
          <ImageView
            node={image}
            context={context}
            placement={{ layout, share: aspectRatio(image.picture) / totalRatio }}
            enlargeLabel={enlargeLabel(caption, images.length > 1 ? index + 1 : undefined)}
          />
        ))}
      </div>
      <Caption node={caption} context={context} />
    </figure>
  );
};

export const Caption: FC<ViewProps<Inline[]>> = ({ node, context }) =>
  node.length > 0 ? <figcaption dir={dir(node, context)}>{inlines(node, context)}</figcaption> : null;

const ImageView: FC<ViewProps<Image> & { placement: Placement; enlargeLabel: string }> = (props) => {
  const { context, placement } = props;
  const { id, picture, link } = props.node;
  const source = context.image(picture, placement);
  if (!source) {
    const url = mediumImageUrl({ id: picture.id, width: DEFAULT_WIDTH });
    return (
      <a id={id} href={context.href({ url })}>
        {picture.alt || 'An image on Medium'}
      </a>
    );
  }
  const isOpaque = /\.jpe?g$/i.test(picture.id);
  const classes = [isOpaque && 'opaque', source.estimatedSize && 'unsized'].filter(Boolean).join(' ');
  const size = dimensions(picture, placement.layout);
  const image = <Picture id={id} class={classes || undefined} source={source} alt={picture.alt} {...size} />;
  const href = link ? context.href(link) : context.enlarged?.(picture, placement.layout);
  if (!href) return image;
  // Alt text names the link by itself.
  const label = picture.alt ? undefined : (link?.url ?? props.enlargeLabel);
  return (
    <a href={href} class={link ? undefined : 'enlarge'} aria-label={label}>
      {image}
    </a>
  );
};

/** `position` is the image's place in a row. */
function enlargeLabel(caption: Inline[], position: number | undefined): string {
  const action = position ? `Enlarge image ${position}` : 'Enlarge';
  const text = oneLine(caption);
  if (!text) return action;
  return `${action}: ${text.length > MAX_LABEL_LENGTH ? `${text.slice(0, MAX_LABEL_LENGTH).toWellFormed()}…` : text}`;
}

function aspectRatio({ width, height }: ImageMetadata): number {
  return width && height ? width / height : 1;
}

/** Images of one height shrink in proportion to their widths, which lays out a row with no inline style. */
function dimensions({ width, height }: ImageMetadata, layout: Figure['layout']): { width?: number; height?: number } {
  if (!width || !height) return {};
  return layout === 'row' ? { width: Math.ceil((ROW_HEIGHT * width) / height), height: ROW_HEIGHT } : { width, height };
}
