import { renderToString } from 'hono/jsx/dom/server';
import { ArticlePage } from '../../../views/article/page.tsx';
import type { SiteInfo } from '../../../views/layout.tsx';
import type { ArticleInput, Parsers } from '../../article/context.ts';
import { toArticle } from '../../article/convert.ts';
import { loadParsers } from '../../article/cost.ts';
import type { Post } from '../../article/post.ts';
import { friendKeyParam } from '../../url/friend-key.ts';
import { withQueryParam } from '../../url/original.ts';
import { type CompressedText, compress } from '../responses/precompressed.ts';

export interface PageJob {
  input: ArticleInput;
  site: SiteInfo;
  /** The article's own path. */
  path: string;
  friendKey?: string;
  showsFrames: boolean;
}

export function renderPage({ input, site, path, friendKey, showsFrames }: PageJob, parsers: Parsers): CompressedText {
  const article = toArticle(input, parsers);
  if (article.url && friendKey) article.url = withQueryParam(article.url, friendKeyParam(friendKey));

  return compress(renderToString(<ArticlePage article={article} site={site} path={path} showsFrames={showsFrames} />));
}

/** Runs in a worker thread. */
export async function renderPageWithParsers(job: PageJob): Promise<CompressedText> {
  return renderPage(job, await loadParsers(job.input));
}

/** Runs in a worker thread, to load the parsers and compile the hot code before a reader needs them. */
export async function warmUp(): Promise<void> {
  const code = { type: 'PRE', text: 'print("Hello")', markups: [], code: { language: 'python' } };
  const post: Post = { title: 'Warm-up', description: '', source: 'api', extent: 'whole', paragraphs: [code] };
  const site = { base: '', showsPreviews: false, stylesheet: '', textFont: '', icon: '' };
  await renderPageWithParsers({ input: { post }, site, path: '/', showsFrames: false });
}
