import { ArticlePage } from '../../../views/article/page.tsx';
import type { SiteInfo } from '../../../views/layout.tsx';
import { render } from '../../../views/render.ts';
import type { ArticleInput, Parsers } from '../../article/context.ts';
import { toArticle } from '../../article/convert.ts';
import { loadParsers } from '../../article/cost.ts';
import { withQueryParam } from '../../url/original.ts';
import { brotli } from '../responses/static-response.ts';

export interface PageJob {
  input: ArticleInput;
  site: SiteInfo;
  /** The article's own path. */
  path: string;
  friendKey?: string;
  showsFrames: boolean;
}

/** Returns the page compressed with Brotli. */
export function renderPage({ input, site, path, friendKey, showsFrames }: PageJob, parsers: Parsers): Uint8Array {
  const article = toArticle(input, parsers);
  if (article.url && friendKey) article.url = withQueryParam(article.url, `sk=${friendKey}`);
  const pathWith = (field: string): string => withQueryParam(path, field);
  return brotli(render(<ArticlePage article={article} site={site} pathWith={pathWith} showsFrames={showsFrames} />));
}

/** Runs in a worker thread. */
export async function renderPageWithParsers(order: PageJob): Promise<Uint8Array> {
  return renderPage(order, await loadParsers(order.input));
}
