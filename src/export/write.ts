// A worker's job: the text of a file. Pictures stay with the caller, which knows them here by name alone.
import type { Manuscript } from '../article/conversion.ts';
import { toArticle } from '../article/convert.ts';
import type { Article } from '../article/nodes.ts';
import { parsersFor } from '../article/weight.ts';
import type { ZipEntry } from '../base/zip.ts';
import { epubEntries } from './epub.tsx';
import { fileNameOf } from './file-name.ts';
import { toHtml } from './html.tsx';
import { toMarkdown } from './markdown.ts';
import type { Sources } from './pictures.ts';

export type Format = 'md' | 'bundle' | 'epub' | 'html';

export interface Written {
  name: string;
  notices: string[];
  lacks: string[];
  content: Uint8Array | ZipEntry[];
}

export async function write({
  manuscript,
  format,
  sources,
}: {
  manuscript: Manuscript;
  format: Format;
  sources: Sources;
}): Promise<Written> {
  const article = toArticle(manuscript, await parsersFor(manuscript));
  const about = {
    name: fileNameOf(article, format === 'bundle' ? undefined : format),
    notices: article.notices,
    lacks: lacksOf(article, sources),
  };
  if (format === 'epub') return { ...about, content: await epubEntries(article, sources, manuscript.post) };
  const text = format === 'html' ? toHtml(article, sources) : toMarkdown(article, sources, format === 'bundle');
  // Prose is escaped, so this is in code, which must stay as it is.
  if (format === 'bundle' && /\{\{[<%]/.test(text))
    about.lacks.push('Its code holds "{{<" or "{{%", which Hugo takes for a shortcode.');
  return { ...about, content: Buffer.from(text) };
}

function lacksOf({ children }: Article, sources: Sources): string[] {
  const pictures = children.flatMap((block) => (block.type === 'figure' ? block.images : []));
  const counts = {
    image: pictures.filter(({ picture }) => !sources.has(picture.id)).length,
    gist: children.filter((block) => block.type === 'gist' && (block.gap || block.files.some(({ gap }) => gap))).length,
    embed: children.filter((block) => block.type === 'embed' && block.gap).length,
  };
  return Object.entries(counts).flatMap(([thing, count]) =>
    count > 0 ? `It lacks ${thing === 'gist' ? 'all or part of ' : ''}${count} ${thing}${count > 1 ? 's' : ''}.` : [],
  );
}
