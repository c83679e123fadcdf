// Renders an export's text, in a worker thread. The caller holds the image bytes, and passes only their `src`.

import type { Zippable } from 'fflate';
import type { ArticleInput } from '../article/context.ts';
import { toArticle } from '../article/convert.ts';
import { loadParsers } from '../article/cost.ts';
import { isShownWhole } from '../article/gist/omission.ts';
import type { Article } from '../article/nodes.ts';
import { plural } from '../util/plural.ts';
import { formatMissingParts, type MissingImages, type MissingParts, missingPartsOf } from './completeness.ts';
import { toEpub } from './epub.tsx';
import { fileNameOf } from './file-name.ts';
import type { Format } from './format.ts';
import { extractGistPictures } from './gist-pictures.ts';
import { toHtml } from './html.tsx';
import type { ImageFile, ImageSources } from './images.ts';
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

export interface RenderedExport extends ExportInfo {
  content: Uint8Array | Zippable;
  /** For the formats that hold pictures as files. */
  gistPictures: ImageFile[];
}

export async function renderExport(job: RenderJob): Promise<RenderedExport> {
  const { input, format, sources, missingImages } = job;
  const article = toArticle(input, await loadParsers(input));
  const missing = missingPartsOf(article, input, missingImages);
  const record = formatMissingParts(missing);
  const isBundle = format === 'bundle';
  const info = {
    gistPictures: format === 'epub' || isBundle ? extractGistPictures(article) : [],
    name: fileNameOf(article, isBundle ? undefined : format),
    notices: article.notices,
    missing,
    warnings: missingContentWarnings(article, missingImages),
  };
  if (format === 'epub') {
    const images = { sources, gistPictures: info.gistPictures.map(({ name }) => name) };
    return { ...info, content: await toEpub(article, images, input.post, record) };
  }

  const text = format === 'html' ? toHtml(article, sources, record) : toMarkdown(article, sources, record, isBundle);
  if (isBundle) info.warnings.push(...hugoWarnings(text));
  return { ...info, content: Buffer.from(text) };
}

function missingContentWarnings({ children }: Article, missingImages: MissingImages): string[] {
  const images = missingImages.temporary + missingImages.permanent;
  const gists = children.filter((block) => block.type === 'gist' && !isShownWhole(block)).length;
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
