import { html } from 'hono/html';
import type { Child } from 'hono/jsx';
import { imagePath, USUAL_WIDTH, widthCovering } from '../../src/address/image.ts';
import type { Article } from '../../src/article/nodes.ts';
import type { SiteInfo } from '../layout.tsx';
import { leadPicture } from './page-output.ts';

/** For reader views and the previews of shared links. A picture needs a whole address, which only APP_DOMAIN can give. */
export function metadata(article: Article, { address }: SiteInfo, title: string, description: string): Child {
  const { author, publication, publishedAt } = article;
  const { id, width = USUAL_WIDTH } = leadPicture(article) ?? {};
  const image = address && id && address + imagePath({ id, width: Math.min(widthCovering(width), USUAL_WIDTH) });
  return html`<meta property="og:type" content="article">
<meta property="og:title" content="${title}">
<meta property="og:description" content="${description}">
${publication && html`<meta property="og:site_name" content="${publication.name}">`}
${image && html`<meta property="og:image" content="${image}"><meta name="twitter:card" content="summary_large_image">`}
${author && html`<meta name="author" content="${author.name}">`}
${publishedAt && html`<meta property="article:published_time" content="${new Date(publishedAt).toISOString()}">`}`;
}
