import { renderToString } from 'hono/jsx/dom/server';
import { StandalonePage } from '../../views/saved.tsx';
import type { Article } from '../article/nodes.ts';
import { hasMathml } from '../article/tree.ts';
import { stylesheet } from '../util/stylesheet.ts';
import { dataUrl, type ImageSources } from './images.ts';
import { savedFileContext } from './links.ts';

/** One file, with its styles, fonts and images inlined. */
export function toHtml(article: Article, sources: ImageSources, lacks: string[]): string {
  const css = stylesheet((_, font) => dataUrl('font/woff2', font), { hasMath: hasMathml(article) });
  const context = savedFileContext(article, sources);
  return renderToString(<StandalonePage node={article} context={context} css={css} lacks={lacks} />);
}
