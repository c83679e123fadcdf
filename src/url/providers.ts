// What an embed's URL says about it. A preview image is fetched by a validated id, never from a URL in a post.

export type Provider = 'youtube' | 'giphy';

const PROVIDERS: Record<Provider, { id: RegExp; page: RegExp; paths: (id: string) => string[] }> = {
  youtube: {
    id: /^(?!videoseries)[\w-]{11}$/,
    page: /^(?:youtu\.be\/|(?:\w+\.)?youtube(?:-nocookie)?\.com\/(?:(?:embed|shorts|live|v)\/|watch\/?\?(?:.*&)?v=))([\w-]+)/,
    paths: (id) => [`/vi/${id}/hqdefault.jpg`],
  },
  giphy: {
    id: /^[A-Za-z0-9]{5,40}$/,
    page: /^(?:\w+\.)?giphy\.com\/(?:embed\/|media\/(?:v1\.[^/]+\/)?|(?:gifs|stickers|clips)\/(?:[^/?]*-)?|(?=\w+\.gif))(\w+)/,
    // The original can be of any size. The downsized rendition is under 2 MB.
    paths: (id) => [`/media/${id}/giphy-downsized.gif`, `/media/${id}/giphy.gif`],
  },
};

/** Titles for embeds that have none. `$1` is the pattern's capture group. */
const DESCRIPTIONS: [page: RegExp, title: string][] = [
  [/^(?:mobile\.)?(?:twitter|x)\.com\/(?!i\/)(\w{1,20})\/status/, 'Post by @$1 on X'],
  [/^bsky\.app\/profile\/([\w.-]{1,80})\/post/, 'Post by @$1 on Bluesky'],
  [/^instagram\.com\/(?:p|reel)\//, 'Post on Instagram'],
  [/^codepen\.io\/([\w-]{1,40})\/(?:pen|embed)/, 'Pen by $1 on CodePen'],
  [/^(?:player\.)?vimeo\.com\//, 'Video on Vimeo'],
  [PROVIDERS.youtube.page, 'Video on YouTube'],
  [PROVIDERS.giphy.page, 'GIF on Giphy'],
];

/** The start of a URL from its host on, without `www.`, which is what the patterns above match. */
function hostAndPath(url: string): string {
  return url.slice(0, 500).replace(/^(?:https?:)?\/\/(?:www\.)?/, '');
}

/** The image id of an embed's preview, such as `youtube:ID`. Medium's own image ids have no colon. */
export function parsePreviewId(url: string): string | undefined {
  return Object.entries(PROVIDERS)
    .map(([provider, { page }]) => `${provider}:${page.exec(hostAndPath(url))?.[1] ?? ''}`)
    .find(previewSource);
}

/** The provider of a preview image, and the paths to try on that provider's host, in order. */
export function previewSource(imageId: string): { provider: Provider; paths: string[] } | undefined {
  const [, provider, id = ''] = /^(youtube|giphy):(.*)$/.exec(imageId) ?? [];
  if (provider !== 'youtube' && provider !== 'giphy') return undefined;
  return PROVIDERS[provider].id.test(id) ? { provider, paths: PROVIDERS[provider].paths(id) } : undefined;
}

/** A title for an embed that has none. */
export function describeEmbedUrl(url: string): string {
  const text = hostAndPath(url);
  for (const [page, title] of DESCRIPTIONS) {
    const found = page.exec(text);
    if (found) return title.replace('$1', found[1] ?? '');
  }
  return text.replace(/\/?(?:[?#].*)?$/s, '').replace(/^(.{70}).+/s, '$1…');
}
