import type { FC } from 'hono/jsx';
import { contentsOf, needsContents } from '../../src/article/contents.ts';
import { type Article, oneLine } from '../../src/article/nodes.ts';
import { Layout, type SiteInfo } from '../layout.tsx';
import { ArticleView } from './article.tsx';
import { ContentsList } from './contents.tsx';
import { ENGLISH } from './english.ts';
import { Metadata } from './metadata.tsx';
import { pageTarget } from './page-target.ts';

interface Props {
  article: Article;
  site: SiteInfo;
  /** Returns the article's own path with one more query parameter. */
  pathWith: (field: string) => string;
  showsFrames: boolean;
}

export const ArticlePage: FC<Props> = ({ article, site, pathWith, showsFrames }) => {
  const { author, canonicalUrl, language, direction } = article;
  const hrefWith = (field: string): string => site.base + pathWith(field);
  const target = pageTarget(article, site, showsFrames ? { showsFrames } : { framesHref: hrefWith('embeds=1') });
  const title = oneLine(article.title.children);
  const description = article.description || oneLine(article.subtitle?.children ?? []) || title;
  const contents = needsContents(article) && (
    <nav class="contents" aria-label="Contents">
      <details>
        <summary {...ENGLISH}>Contents</summary>
        <ContentsList entries={contentsOf(article)} />
      </details>
    </nav>
  );
  return (
    <Layout
      site={site}
      title={author ? `${title} · ${author.name}` : title}
      description={description}
      metadata={<Metadata article={article} site={site} title={title} description={description} />}
      canonicalUrl={canonicalUrl}
      language={language}
      direction={direction}
    >
      <ArticleView node={article} target={target} contents={contents}>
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
