import { ArticlePage } from '../../views/article/page.tsx';
import type { SiteInfo } from '../../views/layout.tsx';
import { render } from '../../views/render.ts';
import { withField } from '../address/original.ts';
import type { Manuscript, Parsers } from '../article/conversion.ts';
import { toArticle } from '../article/convert.ts';
import { parsersFor } from '../article/weight.ts';
import { compressed } from './page.ts';

export interface PageOrder {
  manuscript: Manuscript;
  site: SiteInfo;
  /** The article's own path. */
  path: string;
  friendKey?: string;
  showsFrames: boolean;
}

/** The article's page, as Brotli. */
export function drawPage({ manuscript, site, path, friendKey, showsFrames }: PageOrder, parsers: Parsers): Uint8Array {
  const article = toArticle(manuscript, parsers);
  if (article.url && friendKey) article.url = withField(article.url, `sk=${friendKey}`);
  const pathWith = (field: string): string => withField(path, field);
  return compressed(
    render(<ArticlePage article={article} site={site} pathWith={pathWith} showsFrames={showsFrames} />),
  );
}

/** A worker's job. */
export async function drawWithParsers(order: PageOrder): Promise<Uint8Array> {
  return drawPage(order, await parsersFor(order.manuscript));
}
