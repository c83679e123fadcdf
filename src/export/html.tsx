import type { Output } from '../../views/article/output.ts';
import { render } from '../../views/render.ts';
import { StandalonePage } from '../../views/saved.tsx';
import type { Article } from '../article/nodes.ts';
import { linksInFile } from './links.ts';
import { dataUrl, type Sources } from './pictures.ts';
import { stylesheet } from './stylesheet.ts';

/** One file, with its styles, fonts and pictures inside. */
export function toHtml(article: Article, sources: Sources): string {
  const link = linksInFile(article);
  const output: Output = {
    href: ({ url }) => link(url),
    image: ({ id }) => (sources.has(id) ? { src: sources.get(id) ?? '' } : undefined),
  };
  return render(
    <StandalonePage node={article} output={output} css={stylesheet((_, font) => dataUrl('font/woff2', font))} />,
  );
}
