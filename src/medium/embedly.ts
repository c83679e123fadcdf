import { MEDIUM } from '../address/domains.ts';
import { webAddress } from '../address/link.ts';
import { encoded } from '../address/parts.ts';

/** The embedded thing's own page, or else the nearest that there is to it. */
export function embeddedAddress({
  href,
  iframeSrc,
  id,
}: {
  href: string;
  iframeSrc: string;
  id: string;
}): string | undefined {
  const url = webAddress(href) ?? webAddress(URL.parse(iframeSrc)?.searchParams.get('url') ?? '');
  return url?.href ?? (id ? `${MEDIUM}/media/${encoded(id)}` : webAddress(iframeSrc)?.href);
}
