import { type GistRef, gistVersion, parseGistUrl } from '../../url/gist.ts';
import type { Post } from '../post.ts';

/** A page shows at most this much of one file. */
export const MAX_FILE_CHARACTERS = 60_000;

/** A page shows pictures of at most this much base64. */
export const MAX_PICTURE_CHARACTERS = 4_000_000;

export interface SourceFile {
  name: string;
  /** GitHub's name for the file's language. */
  language?: string;
  /**
   * Absent where the file is binary. In a notebook, a picture is `null` if it is past the limit, and `""` if a release
   * before 1.4.0 cached it.
   */
  text?: string;
  isTruncated: boolean;
}

export interface FoundGist {
  status: 'found';
  files: SourceFile[];
  hasMoreFiles: boolean;
  /** GitHub may give more of a file later. */
  isIncomplete?: boolean;
}

export type GistResult =
  FoundGist | { status: 'missing' | 'file-missing' | 'blocked' | 'too-large' | 'rate-limited' | 'unavailable' };

/** The gists of one post, by `gistKey`. They are fetched before conversion starts. */
export type GistResults = ReadonlyMap<string, GistResult>;

export function gistKey(ref: GistRef): string {
  return `${gistVersion(ref)}?${ref.file ?? ''}`;
}

export function gistsIn({ paragraphs }: Post): GistRef[] {
  return paragraphs.filter(({ type }) => type === 'IFRAME').flatMap(({ href }) => parseGistUrl(href ?? '') ?? []);
}

/** Whether a later request might get more of the gist. */
export function isTemporarilyIncomplete(gist: GistResult): boolean {
  return gist.status === 'found'
    ? !!gist.isIncomplete
    : gist.status === 'rate-limited' || gist.status === 'unavailable';
}

/** Whether the API truncated the file to less than a page would show. A notebook parses only when it is whole. */
export function needsRawFile({ name, text, isTruncated }: SourceFile): boolean {
  return isTruncated && text !== undefined && (text.length < MAX_FILE_CHARACTERS || isNotebook(name));
}

export function isNotebook(fileName: string): boolean {
  return /\.ipynb$/i.test(fileName);
}
