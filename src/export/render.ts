// Renders an export's text, in a worker thread. The caller holds the image bytes, and passes only their `src`.
import type { Zippable } from 'fflate';
import type { ArticleInput } from '../article/context.ts';
import { toArticle } from '../article/convert.ts';
import { loadParsers } from '../article/cost.ts';
import type { Article } from '../article/nodes.ts';
import { plural } from '../util/plural.ts';
import { formatMissingParts, type MissingImages, type MissingParts, missingPartsOf } from './completeness.ts';
import { toEpub } from './epub.tsx';
import { fileNameOf } from './file-name.ts';
import type { Format } from './format.ts';
import { toHtml } from './html.tsx';
import type { ImageSources } from './images.ts';
import { toMarkdown } from './markdown.ts';

export interface RenderJob {
  input: ArticleInput;
  format: Format;
  sources: ImageSources;
  missingImages: MissingImages;
}

export interface ExportInfo {
  name: string;
  notices: string[];
  missing: MissingParts;
  /** Sentences for the user of `save`, about what is missing from the file or may go wrong with it. */
  warnings: string[];
}

export async function renderExport(job: RenderJob): Promise<ExportInfo & { content: Uint8Array | Zippable }> {
  const { input, format, sources, missingImages } = job;
  const article = toArticle(input, await loadParsers(input));
  const missing = missingPartsOf(article, input, missingImages);
  const record = formatMissingParts(missing);
  const info = {
    name: fileNameOf(article, format === 'bundle' ? undefined : format),
    notices: article.notices,
    missing,
    warnings: missingContentWarnings(article, missingImages),
  };
  if (format === 'epub') return { ...info, content: await toEpub(article, sources, input.post, record) };

  const isBundle = format === 'bundle';
  const text = format === 'html' ? toHtml(article, sources, record) : toMarkdown(article, sources, record, isBundle);
  if (isBundle) info.warnings.push(...hugoWarnings(text));
  return { ...info, content: Buffer.from(text) };
}

function missingContentWarnings({ children }: Article, missingImages: MissingImages): string[] {
  const images = missingImages.temporary + missingImages.permanent;
  const gists = children.filter(
    (block) => block.type === 'gist' && (block.notice || block.files.some(({ notice }) => notice)),
  ).length;
  const embeds = children.filter((block) => block.type === 'embed' && block.notice).length;
  return [
    images > 0 && `It lacks ${plural(images, 'image')}.`,
    gists > 0 && `It lacks all or part of ${plural(gists, 'gist')}.`,
    embeds > 0 && `It lacks ${plural(embeds, 'embed')}.`,
  ].filter((warning) => warning !== false);
}

/** Prose is escaped, so these can only be in code, which must stay as it is. */
function hugoWarnings(markdown: string): string[] {
  return [
    /\{\{[<%]/.test(markdown) && 'Its code holds "{{<" or "{{%", which Hugo takes for a shortcode.',
    /(?<!\\)<!--more-->/.test(markdown) && 'Its code holds "<!--more-->", which Hugo removes.',
  ].filter((warning) => warning !== false);
}
