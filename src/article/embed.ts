import { gistAddressOf } from '../address/gist.ts';
import { type Destination, destinationOf } from '../address/link.ts';
import { mediaIdIn, mediaOnMedium } from '../address/media.ts';
import { describe, previewIdAt } from '../address/providers.ts';
import type { Conversion } from './conversion.ts';
import { gistBlock } from './gist/block.ts';
import { proseInlines } from './inlines.ts';
import type { Card, Embed, Gist } from './nodes.ts';
import type { Markup, Paragraph } from './post.ts';

/** The only origin that a frame may come from. */
export const FRAME_ORIGIN = 'https://cdn.embedly.com';
const FRAME_WIDTH = 800;
const UNNAMED = 'Some code may be missing here. Medium has not said what this embed is, and most such are gists.';

export function embed(paragraph: Paragraph, conversion: Conversion): Embed | Gist {
  const { name: id, href = '', embed: { title = '', frameUrl = '', width, height } = {} } = paragraph;
  const caption = paragraph.text.trim() ? proseInlines(paragraph, conversion.ownDomain) : [];
  const gist = gistAddressOf(href);
  if (gist) return { type: 'gist', id, caption, ...gistBlock(gist, conversion) };

  const link = destinationOf(href, conversion.ownDomain);
  const source = URL.parse(frameUrl);
  const ratio = width && height ? Math.min(height / width, 4) : 9 / 16;
  const frame =
    source?.origin === FRAME_ORIGIN && source.protocol === 'https:'
      ? { url: source.href, width: FRAME_WIDTH, height: Math.ceil(FRAME_WIDTH * ratio) }
      : undefined;
  const provider = source?.searchParams.get('display_name')?.trim() || siteOf(link);
  if (!frame && mediaIdIn(href)) {
    return {
      type: 'embed',
      id,
      title: title.trim() || 'See this embed on Medium',
      provider: '',
      link,
      gap: UNNAMED,
      caption,
    };
  }
  const addresses = [href, ...['url', 'src'].map((name) => source?.searchParams.get(name) ?? '')];
  const picture = addresses.map(previewIdAt).find(Boolean);
  const preview = picture ? { id: picture, isWhole: picture.startsWith('giphy:') } : undefined;
  return {
    type: 'embed',
    id,
    title: title.trim() || untitled(link, provider),
    provider,
    link,
    frame,
    preview,
    caption,
  };
}

function untitled(link: Destination | undefined, provider: string): string {
  const isItsOwn = link && !link.url.startsWith(FRAME_ORIGIN) && !link.url.startsWith(mediaOnMedium(''));
  return (isItsOwn && describe(link.url)) || (provider ? `Embed from ${provider}` : 'Embedded content');
}

/** A card's text is its title, description and site run together, and only the markups tell them apart. */
export function card({ name, text, markups, href, thumbnail }: Paragraph, { ownDomain }: Conversion): Card {
  const marked = (wanted: string): Markup | undefined => markups.find(({ type }) => type === wanted);
  const link = destinationOf(href ?? '', ownDomain) ?? destinationOf(marked('A')?.href ?? '', ownDomain);
  const titleEnd = Math.max(0, marked('STRONG')?.end ?? `${text}\n`.indexOf('\n'));
  const descriptionEnd = Math.max(titleEnd, marked('EM')?.end ?? (marked('STRONG') ? 0 : text.length));
  const site = text.slice(descriptionEnd).trim() || siteOf(link);
  const title = text.slice(0, titleEnd).trim() || site;
  return {
    type: 'card',
    id: name,
    title,
    description: text.slice(titleEnd, descriptionEnd).trim(),
    site,
    link,
    thumbnail,
  };
}

function siteOf(link: Destination | undefined): string {
  return URL.parse(link?.url ?? '')?.hostname.replace(/^www\./, '') ?? '';
}
