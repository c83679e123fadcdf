import { renderToString } from 'hono/jsx/dom/server';
import type { RenderTarget } from '../../views/article/target.ts';
import { StandalonePage } from '../../views/saved.tsx';
import type { Article } from '../article/nodes.ts';
import { dataUrl, type ImageSources } from './images.ts';
import { createLinkRewriter } from './links.ts';
import { stylesheet } from './stylesheet.ts';

/** One file, with its styles, fonts and images inlined. */
export function toHtml(article: Article, sources: ImageSources, lacks: string[]): string {
  const link = createLinkRewriter(article);
  const target: RenderTarget = {
    href: ({ url }) => link(url),
    image: ({ id }) => (sources.has(id) ? { src: sources.get(id) ?? '' } : undefined),
  };
  return renderToString(
    <StandalonePage
      lacks={lacks}
      node={article}
      target={target}
      css={stylesheet((_, font) => dataUrl('font/woff2', font))}
    />,
  );
}
