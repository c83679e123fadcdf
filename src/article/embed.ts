import { parseGistUrl } from '../url/gist.ts';
import { type LinkTarget, resolveLink } from '../url/link.ts';
import { mediaUrl, parseMediaId } from '../url/media.ts';
import { splitOnce } from '../url/parts.ts';
import { describeEmbedUrl, parsePreviewId } from '../url/providers.ts';
import { withoutPersonalParams } from '../url/tracking.ts';
import type { ConversionContext } from './context.ts';
import { gistBlock } from './gist/block.ts';
import { proseInlines } from './inlines.ts';
import type { Card, Embed, Gist } from './nodes.ts';
import type { Paragraph } from './post.ts';

/** The only origin that a frame may come from. */
export const FRAME_ORIGIN = 'https://cdn.embedly.com';
const FRAME_WIDTH = 800;
const UNKNOWN_EMBED_NOTICE =
  'Some code may be missing here. Medium has not said what this embed is, and most such are gists.';

export function embed(paragraph: Paragraph, context: ConversionContext): Embed | Gist {
  const { name: id, href = '', embed: { title = '', frameUrl = '', width, height } = {} } = paragraph;
  const caption = paragraph.text.trim() ? proseInlines(paragraph, context.ownDomain) : [];
  const gist = parseGistUrl(href);
  if (gist) return { type: 'gist', id, caption, ...gistBlock(gist, context) };

  const link = resolveLink(href, context.ownDomain);
  const source = URL.parse(frameUrl);
  const ratio = width && height ? Math.min(height / width, 4) : 9 / 16;
  const size = { width: FRAME_WIDTH, height: Math.ceil(FRAME_WIDTH * ratio) };
  const frame =
    source?.origin === FRAME_ORIGIN && source.protocol === 'https:'
      ? { url: withoutPersonalParams(source.href), ...size }
      : undefined;
  const provider = source?.searchParams.get('display_name')?.trim() || siteOf(link);
  const common = { type: 'embed', id, link, frame, caption } as const;
  if (!frame && parseMediaId(href)) {
    return { ...common, title: title.trim() || 'See this embed on Medium', provider: '', notice: UNKNOWN_EMBED_NOTICE };
  }
  const urls = [href, ...['url', 'src'].map((name) => source?.searchParams.get(name) ?? '')];
  const previewId = urls.map(parsePreviewId).find(Boolean);
  const preview = previewId ? { id: previewId, isWhole: previewId.startsWith('giphy:'), ...size } : undefined;
  return { ...common, title: title.trim() || fallbackTitle(link, provider), provider, preview };
}

function fallbackTitle(link: LinkTarget | undefined, provider: string): string {
  const isProviderUrl = link && !link.url.startsWith(FRAME_ORIGIN) && !link.url.startsWith(mediaUrl(''));
  return (isProviderUrl && describeEmbedUrl(link.url)) || (provider ? `Embed from ${provider}` : 'Embedded content');
}

export function card(paragraph: Paragraph, { ownDomain }: ConversionContext): Card {
  const { name: id, href = '', markups, thumbnail } = paragraph;
  const hrefInText = markups.find(({ type }) => type === 'A')?.href ?? '';
  const link = resolveLink(href, ownDomain) ?? resolveLink(hrefInText, ownDomain);
  const [title, description, siteInText] = splitCardText(paragraph);
  const site = siteInText || siteOf(link);
  return { type: 'card', id, title: title || site, description, site, link, thumbnail };
}

/** A card's text is its title in bold, its description in italics and its site, all run together. */
function splitCardText({ text, markups }: Paragraph): [title: string, description: string, site: string] {
  const boldEnd = markups.find(({ type }) => type === 'STRONG')?.end;
  const italicEnd = markups.find(({ type }) => type === 'EM')?.end;
  // Without markups, the first line is the title and the rest is the description.
  const titleEnd = Math.max(0, boldEnd ?? splitOnce(text, '\n')[0].length);
  const descriptionEnd = Math.max(titleEnd, italicEnd ?? boldEnd ?? text.length);
  const part = (start: number, end: number): string => text.slice(start, end).trim();
  return [part(0, titleEnd), part(titleEnd, descriptionEnd), part(descriptionEnd, text.length)];
}

function siteOf(link: LinkTarget | undefined): string {
  return URL.parse(link?.url ?? '')?.hostname.replace(/^www\./, '') ?? '';
}
