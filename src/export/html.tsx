import type { Surface } from '../../views/article/surface.ts';
import { render } from '../../views/render.ts';
import { StandalonePage } from '../../views/saved.tsx';
import type { Article } from '../article/nodes.ts';
import { stylesheet } from '../stylesheet.ts';
import type { Pictures } from './pictures.ts';

/** One file, with its styles, fonts and pictures inside. */
export function toHtml(article: Article, pictures: Pictures): string {
  const surface: Surface = {
    href: ({ url }) => url,
    image({ id }) {
      const picture = pictures.get(id);
      return picture && { src: dataUrl(picture.type, picture.bytes) };
    },
  };
  return render(
    <StandalonePage node={article} surface={surface} css={stylesheet((_, font) => dataUrl('font/woff2', font))} />,
  );
}

function dataUrl(type: string, bytes: Uint8Array): string {
  return `data:${type};base64,${Buffer.from(bytes).toString('base64')}`;
}
