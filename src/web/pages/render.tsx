import { ArticlePage, type PageVariant } from '../../../views/article/page.tsx';
import type { SiteInfo } from '../../../views/layout.tsx';
import { render } from '../../../views/render.ts';
import type { ArticleInput, Parsers } from '../../article/context.ts';
import { toArticle } from '../../article/convert.ts';
import { loadParsers } from '../../article/cost.ts';
import type { Post } from '../../article/post.ts';
import { friendKeyParam } from '../../url/friend-key.ts';
import { withQueryParam } from '../../url/original.ts';
import { brotli } from '../responses/static-response.ts';

export interface PageJob {
  input: ArticleInput;
  site: SiteInfo;
  /** The article's own path. */
  path: string;
  friendKey?: string;
  variant: PageVariant;
}

/** Returns the page compressed with Brotli. */
export function renderPage({ input, site, path, friendKey, variant }: PageJob, parsers: Parsers): Uint8Array {
  const article = toArticle(input, parsers);
  if (article.url && friendKey) article.url = withQueryParam(article.url, friendKeyParam(friendKey));

  return brotli(render(<ArticlePage article={article} site={site} path={path} variant={variant} />));
}

/** Runs in a worker thread. */
export async function renderPageWithParsers(job: PageJob): Promise<Uint8Array> {
  return renderPage(job, await loadParsers(job.input));
}

/** Runs in a worker thread, to load the parsers and compile the hot code before a reader needs them. */
export async function warmUp(): Promise<void> {
  const code = { type: 'PRE', text: 'print("Hello")', markups: [], code: { language: 'python' } };
  const post: Post = { title: 'Warm-up', description: '', source: 'api', extent: 'whole', paragraphs: [code] };
  const site = { base: '', showsPreviews: false, stylesheet: '', icon: '' };
  await renderPageWithParsers({ input: { post }, site, path: '/', variant: 'default' });
}
