import type { Output } from '../../views/article/output.ts';
import { render } from '../../views/render.ts';
import { StandalonePage } from '../../views/saved.tsx';
import type { Article } from '../article/nodes.ts';
import type { Pictures } from './pictures.ts';
import { stylesheet } from './stylesheet.ts';

/** One file, with its styles, fonts and pictures inside. */
export function toHtml(article: Article, pictures: Pictures): string {
  const output: Output = {
    href: ({ url }) => url,
    image({ id }) {
      const picture = pictures.get(id);
      return picture && { src: dataUrl(picture.type, picture.bytes) };
    },
  };
  return render(
    <StandalonePage node={article} output={output} css={stylesheet((_, font) => dataUrl('font/woff2', font))} />,
  );
}

function dataUrl(type: string, bytes: Uint8Array): string {
  return `data:${type};base64,${Buffer.from(bytes).toString('base64')}`;
}
