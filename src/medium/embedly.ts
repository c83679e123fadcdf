import * as v from 'valibot';
import type { Paragraph } from '../article/post.ts';
import { parseHttpUrl } from '../url/link.ts';
import { mediaUrl } from '../url/media.ts';
import { pixelSize, text } from '../util/lenient.ts';

/** An embed as Medium sends it. */
export const WireMedia = v.object({
  id: text,
  href: text,
  title: text,
  iframeSrc: text,
  iframeWidth: pixelSize,
  iframeHeight: pixelSize,
});

/** The fields of a paragraph that say what its embed is. */
export type EmbedFields = Pick<Paragraph, 'href' | 'embed'>;

/** `href` is the embedded content's own page if that is known, or else Medium's page or Embedly's frame for it. */
export function toEmbed(media: v.InferOutput<typeof WireMedia>): EmbedFields {
  const { id, href, title, iframeSrc, iframeWidth, iframeHeight } = media;
  const url = parseHttpUrl(href) ?? parseHttpUrl(URL.parse(iframeSrc)?.searchParams.get('url') ?? '');
  return {
    href: url?.href ?? (id ? mediaUrl(id) : parseHttpUrl(iframeSrc)?.href),
    embed: { title, frameUrl: iframeSrc, width: iframeWidth ?? undefined, height: iframeHeight ?? undefined },
  };
}
