export interface GistAddress {
  id: string;
  user?: string;
  revision?: string;
  /** Set by `?file=` alone: on Medium, `#file-…` still shows every file. */
  file?: string;
}

// A user's name can look like hex, so the form with no user is only taken where nothing else fits.
const PATHS = [
  /^\/(?<id>[0-9a-f]{1,39})\/(?<revision>[0-9a-f]{40})(?:\.js)?\/?$/i,
  /^\/(?<user>[\w-]{1,39})\/(?<id>[0-9a-f]{1,40})(?:\/(?<revision>[0-9a-f]{40}))?(?:\.js|\.pibb)?(?:\/|$)/i,
  /^\/(?<id>[0-9a-f]{1,40})(?:\.js)?\/?$/i,
];

export function gistAddressOf(href: string): GistAddress | undefined {
  const url = URL.parse(href);
  if (url?.hostname !== 'gist.github.com') return undefined;
  const { id, user, revision } = PATHS.map((path) => path.exec(url.pathname)?.groups).find(Boolean) ?? {};
  if (!id) return undefined;
  return {
    id: id.toLowerCase(),
    user,
    revision: revision?.toLowerCase(),
    file: url.searchParams.get('file') || undefined,
  };
}

/** Names one version of a gist, and is its path in GitHub's API. */
export function gistVersion({ id, revision }: GistAddress): string {
  return revision ? `${id}/${revision}` : id;
}

export function gistOnGitHub(address: GistAddress, file?: string): string {
  const anchor = file
    ? `#file-${file
        .toLowerCase()
        .replace(/[^a-z0-9_]+/g, '-')
        .replace(/^-|-$/g, '')}`
    : '';
  return `https://gist.github.com/${address.user ? `${address.user}/` : ''}${gistVersion(address)}${anchor}`;
}
