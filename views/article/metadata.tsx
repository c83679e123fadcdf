import type { FC } from 'hono/jsx';
import type { Article } from '../../src/article/nodes.ts';
import { DEFAULT_WIDTH, imagePath, roundUpWidth } from '../../src/url/image.ts';
import type { SiteInfo } from '../layout.tsx';
import { leadImage } from './page-context.ts';

interface Props {
  article: Article;
  site: SiteInfo;
  path: string;
  title: string;
  description: string;
}

/** For reader views and link previews. `og:image` must be an absolute URL, so it needs APP_DOMAIN. */
export const Metadata: FC<Props> = ({ article, site, path, title, description }) => {
  const { author, publication, publishedAt } = article;
  const url = site.url ? site.url + path : article.url;
  const { id, width = DEFAULT_WIDTH } = leadImage(article) ?? {};
  const image = site.url && id && site.url + imagePath({ id, width: Math.min(roundUpWidth(width), DEFAULT_WIDTH) });
  return (
    <>
      <meta property="og:type" content="article" />
      {url && <meta property="og:url" content={url} />}
      <meta property="og:title" content={title} />
      <meta property="og:description" content={description} />
      {publication && <meta property="og:site_name" content={publication.name} />}
      {image && <meta property="og:image" content={image} />}
      {image && <meta name="twitter:card" content="summary_large_image" />}
      {author && <meta name="author" content={author.name} />}
      {publishedAt && <meta property="article:published_time" content={new Date(publishedAt).toISOString()} />}
    </>
  );
};
