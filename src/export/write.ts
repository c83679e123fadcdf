// A worker's job: the text of a file. Pictures stay with the caller, which knows them here by name alone.
import type { Manuscript } from '../article/conversion.ts';
import { toArticle } from '../article/convert.ts';
import { parsersFor } from '../article/weight.ts';
import type { ZipEntry } from '../base/zip.ts';
import { epubEntries } from './epub.tsx';
import { fileNameOf } from './file-name.ts';
import { toHtml } from './html.tsx';
import { toMarkdown } from './markdown.ts';
import type { Sources } from './pictures.ts';

export type Format = 'md' | 'epub' | 'html';

export interface Written {
  name: string;
  notices: string[];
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
  const content =
    format === 'epub'
      ? epubEntries(article, sources)
      : Buffer.from((format === 'md' ? toMarkdown : toHtml)(article, sources));
  return { name: fileNameOf(article, format), notices: article.notices, content };
}
