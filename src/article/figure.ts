import { resolveLink } from '../url/link.ts';
import type { ConversionContext } from './context.ts';
import { proseInlines } from './inlines.ts';
import type { Figure, Image, Inline } from './nodes.ts';
import type { Paragraph } from './post.ts';

const LAYOUTS = new Map<string | undefined, Figure['layout']>([
  ['INSET_LEFT', 'left'],
  ['OUTSET_LEFT', 'left'],
  ['OUTSET_CENTER', 'wide'],
  ['OUTSET_ROW', 'wide'],
  ['FULL_WIDTH', 'full'],
]);

/** One image, or a row of them under one caption. */
export function figure(paragraphs: Paragraph[], { ownDomain }: ConversionContext): Figure {
  const isRow = paragraphs.length > 1;
  const images = paragraphs.flatMap(({ name, image, href }): Image[] =>
    image
      ? [{ id: isRow ? name : undefined, picture: image, link: href ? resolveLink(href, ownDomain) : undefined }]
      : [],
  );
  const caption = paragraphs
    .filter(({ text }) => text.trim())
    .flatMap((paragraph): Inline[] => [{ type: 'break' }, ...proseInlines(paragraph, ownDomain)])
    .slice(1);
  if (isRow) return { type: 'figure', layout: 'row', images, caption };
  return {
    type: 'figure',
    id: paragraphs[0]?.name,
    layout: LAYOUTS.get(paragraphs[0]?.layout) ?? 'column',
    images,
    caption,
  };
}

export function continuesRow(previous: Paragraph, next: Paragraph): boolean {
  return (
    next.layout === 'OUTSET_ROW_CONTINUE' &&
    !!previous.layout?.startsWith('OUTSET_ROW') &&
    !!previous.image &&
    !!next.image
  );
}
