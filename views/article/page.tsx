import type { FC } from 'hono/jsx';
import { contentsOf, needsContents } from '../../src/article/contents.ts';
import { usesMargin } from '../../src/article/margin.ts';
import { type Article, oneLine } from '../../src/article/nodes.ts';
import { withQueryParam } from '../../src/url/original.ts';
import { Layout, type SiteInfo } from '../layout.tsx';
import { ArticleView } from './article.tsx';
import { ContentsList } from './contents.tsx';
import { ENGLISH } from './english.ts';
import { Metadata } from './metadata.tsx';
import { pageContext } from './page-context.ts';

interface Props {
  article: Article;
  site: SiteInfo;
  /** The article's own path on the instance. */
  path: string;
  showsFrames: boolean;
}

export const ArticlePage: FC<Props> = ({ article, site, path, showsFrames }) => {
  const { author, canonicalUrl, language, direction } = article;
  const hrefWith = (param: string): string => site.base + withQueryParam(path, param);
  const frames = showsFrames ? { showsFrames } : { framesHref: hrefWith('embeds=1') };
  const context = pageContext(article, site, frames);
  const title = oneLine(article.title.children);
  const description = article.description || oneLine(article.subtitle?.children ?? []) || title;
  const contents = needsContents(article) && (
    <nav class="contents" aria-label="Contents">
      <details>
        <summary {...ENGLISH}>Contents</summary>
        <ContentsList entries={contentsOf(article)} postDirection={direction} />
      </details>
    </nav>
  );
  return (
    <Layout
      site={site}
      title={author ? `${title} · ${author.name}` : title}
      description={description}
      metadata={<Metadata article={article} path={path} site={site} title={title} description={description} />}
      canonicalUrl={canonicalUrl}
      hasMargin={usesMargin(article, true)}
      language={language}
      direction={direction}
    >
      <ArticleView node={article} context={context} contents={contents}>
        <span>
          Keep as{' '}
          <a href={hrefWith('format=md')} rel="nofollow">
            Markdown
          </a>{' '}
          or{' '}
          <a href={hrefWith('format=epub')} rel="nofollow">
            EPUB
          </a>
        </span>
      </ArticleView>
    </Layout>
  );
};
