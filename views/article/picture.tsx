import type { FC } from 'hono/jsx';
import type { ImageSource } from './context.ts';

interface Props {
  source: ImageSource;
  alt: string;
  id?: string;
  class?: string;
  width?: number;
  height?: number;
}

/** `src` keeps the original format, for read-later apps and anything else that ignores <source>. */
export const Picture: FC<Props> = ({ source: { webp, estimatedSize, ...source }, alt, ...attributes }) => {
  const image = <img {...source} {...estimatedSize} {...attributes} alt={alt} />;
  if (!webp) return image;
  return (
    <picture>
      {webp.map((alternative) => (
        <source type="image/webp" {...alternative} />
      ))}
      {image}
    </picture>
  );
};
