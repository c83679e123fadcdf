import type { FC } from 'hono/jsx';
import { contentsOf, needsContents } from '../../src/article/contents.ts';
import { type Article, oneLine } from '../../src/article/nodes.ts';
import { Layout, type SiteInfo } from '../layout.tsx';
import { ArticleView } from './article.tsx';
import { contentsList } from './contents.ts';
import { ENGLISH } from './english.ts';
import { metadata } from './metadata.ts';
import { pageOutput } from './page-output.ts';

interface Props {
  article: Article;
  site: SiteInfo;
  /** The article's own path, with one more query field. */
  pathWith: (field: string) => string;
  showsFrames: boolean;
}

export const ArticlePage: FC<Props> = ({ article, site, pathWith, showsFrames }) => {
  const { author, canonicalUrl, language, direction } = article;
  const hrefWith = (field: string): string => site.base + pathWith(field);
  const output = pageOutput(article, site, showsFrames ? { showsFrames } : { framesHref: hrefWith('embeds=1') });
  const title = oneLine(article.title.children);
  const description = article.description || oneLine(article.subtitle?.children ?? []) || title;
  const contents = needsContents(article) && (
    <nav class="contents" aria-label="Contents">
      <details>
        <summary {...ENGLISH}>Contents</summary>
        {contentsList(contentsOf(article))}
      </details>
    </nav>
  );
  return (
    <Layout
      site={site}
      title={author ? `${title} · ${author.name}` : title}
      description={description}
      metadata={metadata(article, site, title, description)}
      canonicalUrl={canonicalUrl}
      language={language}
      direction={direction}
    >
      <ArticleView node={article} output={output} contents={contents}>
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
