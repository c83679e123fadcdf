// What an embed's address says about it. Pictures are known by a checked id, and never by an address that a post names.

export type Provider = 'youtube' | 'giphy';

const PICTURES: Record<Provider, { id: RegExp; page: RegExp; path: (id: string) => string }> = {
  youtube: {
    id: /^(?!videoseries)[\w-]{11}$/,
    page: /^(?:youtu\.be\/|(?:\w+\.)?youtube(?:-nocookie)?\.com\/(?:(?:embed|shorts|live|v)\/|watch\/?\?(?:.*&)?v=))([\w-]+)/,
    path: (id) => `/vi/${id}/hqdefault.jpg`,
  },
  giphy: {
    id: /^[A-Za-z0-9]{5,40}$/,
    page: /^(?:\w+\.)?giphy\.com\/(?:embed\/|media\/(?:v1\.[^/]+\/)?|(?:gifs|stickers|clips)\/(?:[^/?]*-)?|(?=\w+\.gif))(\w+)/,
    path: (id) => `/media/${id}/giphy.gif`,
  },
};

/** `$1` is what the pattern's group caught. */
const DESCRIPTIONS: [page: RegExp, words: string][] = [
  [/^(?:mobile\.)?(?:twitter|x)\.com\/(?!i\/)(\w{1,20})\/status/, 'Post by @$1 on X'],
  [/^bsky\.app\/profile\/([\w.-]{1,80})\/post/, 'Post by @$1 on Bluesky'],
  [/^instagram\.com\/(?:p|reel)\//, 'Post on Instagram'],
  [/^codepen\.io\/([\w-]{1,40})\/(?:pen|embed)/, 'Pen by $1 on CodePen'],
  [/^(?:player\.)?vimeo\.com\//, 'Video on Vimeo'],
  [PICTURES.youtube.page, 'Video on YouTube'],
  [PICTURES.giphy.page, 'GIF on Giphy'],
];

const bare = (address: string): string => address.slice(0, 500).replace(/^(?:https?:)?\/\/(?:www\.)?/, '');

/** The image id of an embed's picture, such as `youtube:ID`. None of Medium's has a colon. */
export function previewIdAt(address: string): string | undefined {
  return Object.entries(PICTURES)
    .map(([provider, { page }]) => `${provider}:${page.exec(bare(address))?.[1] ?? ''}`)
    .find(previewNamed);
}

/** Whose picture an image id names, and its path there. */
export function previewNamed(imageId: string): { provider: Provider; path: string } | undefined {
  const [, provider, id = ''] = /^(youtube|giphy):(.*)$/.exec(imageId) ?? [];
  if (provider !== 'youtube' && provider !== 'giphy') return undefined;
  return PICTURES[provider].id.test(id) ? { provider, path: PICTURES[provider].path(id) } : undefined;
}

/** A title for an embed that has none. */
export function describe(address: string): string {
  const text = bare(address);
  for (const [page, words] of DESCRIPTIONS) {
    const found = page.exec(text);
    if (found) return words.replace('$1', found[1] ?? '');
  }
  return text.replace(/\/?(?:[?#].*)?$/s, '').replace(/^(.{70}).+/s, '$1…');
}
