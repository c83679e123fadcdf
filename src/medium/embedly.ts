import { webAddress } from '../address/link.ts';
import { mediaOnMedium } from '../address/media.ts';
import type { Paragraph } from '../article/post.ts';
import type { WireMedia } from './schema.ts';

/** `href` is the embedded thing's own page, or else the nearest that there is to it. */
export function embedOf({
  id,
  href,
  title,
  iframeSrc,
  iframeWidth,
  iframeHeight,
}: WireMedia): Pick<Paragraph, 'href' | 'embed'> {
  const url = webAddress(href) ?? webAddress(URL.parse(iframeSrc)?.searchParams.get('url') ?? '');
  return {
    href: url?.href ?? (id ? mediaOnMedium(id) : webAddress(iframeSrc)?.href),
    embed: { title, frameUrl: iframeSrc, width: iframeWidth ?? undefined, height: iframeHeight ?? undefined },
  };
}
