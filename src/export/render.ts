// Renders an export's text, in a worker thread. The caller holds the image bytes, and passes only their `src`.
import type { ArticleInput } from '../article/context.ts';
import { toArticle } from '../article/convert.ts';
import { loadParsers } from '../article/cost.ts';
import type { Article } from '../article/nodes.ts';
import type { ZipEntry } from '../util/zip.ts';
import { epubEntries } from './epub.tsx';
import { fileNameOf } from './file-name.ts';
import type { Format } from './format.ts';
import { toHtml } from './html.tsx';
import type { ImageSources } from './images.ts';
import { toMarkdown } from './markdown.ts';

export interface RenderedExport {
  name: string;
  notices: string[];
  lacks: string[];
  content: Uint8Array | ZipEntry[];
}

export async function renderExport({
  input,
  format,
  sources,
}: {
  input: ArticleInput;
  format: Format;
  sources: ImageSources;
}): Promise<RenderedExport> {
  const article = toArticle(input, await loadParsers(input));
  const about = {
    name: fileNameOf(article, format === 'bundle' ? undefined : format),
    notices: article.notices,
    lacks: lacksOf(article, sources),
  };
  if (format === 'epub') return { ...about, content: await epubEntries(article, sources, input.post) };
  const text = format === 'html' ? toHtml(article, sources) : toMarkdown(article, sources, format === 'bundle');
  // Prose is escaped, so this is in code, which must stay as it is.
  if (format === 'bundle' && /\{\{[<%]/.test(text))
    about.lacks.push('Its code holds "{{<" or "{{%", which Hugo takes for a shortcode.');
  return { ...about, content: Buffer.from(text) };
}

function lacksOf({ children }: Article, sources: ImageSources): string[] {
  const images = children.flatMap((block) => (block.type === 'figure' ? block.images : []));
  const counts = {
    image: images.filter(({ picture }) => !sources.has(picture.id)).length,
    gist: children.filter(
      (block) => block.type === 'gist' && (block.notice || block.files.some(({ notice }) => notice)),
    ).length,
    embed: children.filter((block) => block.type === 'embed' && block.notice).length,
  };
  return Object.entries(counts).flatMap(([thing, count]) =>
    count > 0 ? `It lacks ${thing === 'gist' ? 'all or part of ' : ''}${count} ${thing}${count > 1 ? 's' : ''}.` : [],
  );
}
