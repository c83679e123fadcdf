import { percentDecode } from './parts.ts';

export interface GistRef {
  id: string;
  user?: string;
  revision?: string;
  /** Set by `?file=` alone: on Medium, `#file-…` still shows every file. */
  file?: string;
}

// A user name can look like hex, so the order matters: the form without a user comes last.
const PATHS = [
  /^\/(?<id>[0-9a-f]{1,39})\/(?<revision>[0-9a-f]{40})(?:\.js)?\/?$/i,
  /^\/(?<user>[\w-]{1,39})\/(?<id>[0-9a-f]{1,40})(?:\/(?<revision>[0-9a-f]{40}))?(?:\.js|\.pibb)?(?:\/|$)/i,
  /^\/(?<id>[0-9a-f]{1,40})(?:\.js)?\/?$/i,
];

export function parseGistUrl(href: string): GistRef | undefined {
  const url = URL.parse(href);
  if (url?.hostname !== 'gist.github.com') return undefined;
  const { id, user, revision } = PATHS.map((path) => path.exec(url.pathname)?.groups).find(Boolean) ?? {};
  if (!id) return undefined;
  return {
    id: id.toLowerCase(),
    user,
    revision: revision?.toLowerCase(),
    file: percentDecode(/[?&]file=([^&]*)/.exec(url.search)?.[1] ?? '') || undefined,
  };
}

/** The names that `?file=` may mean. A `+` is literal in `c++.md`, but some programs write a space that way. */
export function possibleFileNames({ file }: GistRef): string[] {
  return file ? [...new Set([file, file.replaceAll('+', ' ')])] : [];
}

/** The files that an embed shows: the one that it names, or else all of them. */
export function selectFiles<File extends { name: string }>(ref: GistRef, files: File[]): File[] {
  if (!ref.file) return files;
  return possibleFileNames(ref)
    .flatMap((wanted) => files.filter(({ name }) => name === wanted))
    .slice(0, 1);
}

/** Identifies one revision of a gist. It is also the gist's path in GitHub's API. */
export function gistVersion({ id, revision }: GistRef): string {
  return revision ? `${id}/${revision}` : id;
}

export function gistUrl(ref: GistRef, file?: string): string {
  const words = file?.toLowerCase().match(/\w+/g);
  const anchor = words ? `#file-${words.join('-')}` : '';
  return `https://gist.github.com/${ref.user ? `${ref.user}/` : ''}${gistVersion(ref)}${anchor}`;
}
