import { type GistAddress, gistAddressOf, gistVersion } from '../../address/gist.ts';
import type { Post } from '../post.ts';

/** What a page shows of one file. */
export const MAX_FILE_CHARACTERS = 60_000;

export interface SourceFile {
  name: string;
  /** GitHub's name for it. */
  language?: string;
  /** Absent where the file is binary. */
  text?: string;
  isTruncated: boolean;
}

export type GistResult =
  | { status: 'found'; files: SourceFile[]; hasMoreFiles: boolean; lacksFileForNow?: boolean }
  | { status: 'missing' | 'file-missing' | 'blocked' | 'too-large' | 'rate-limited' | 'unavailable' };

/** The gists of one post, by `storeKey`, fetched before conversion starts. */
export type GistStore = ReadonlyMap<string, GistResult>;

export function storeKey(address: GistAddress): string {
  return `${gistVersion(address)}?${address.file ?? ''}`;
}

export function gistsIn({ paragraphs }: Post): GistAddress[] {
  return paragraphs.filter(({ type }) => type === 'IFRAME').flatMap(({ href }) => gistAddressOf(href ?? '') ?? []);
}

/** Whether asking again soon might give more. */
export function isTemporaryGap(gist: GistResult): boolean {
  return gist.status === 'found'
    ? !!gist.lacksFileForNow
    : gist.status === 'rate-limited' || gist.status === 'unavailable';
}

/** Whether a page would show more of the whole file. A notebook only parses whole. */
export function isCutShort({ name, text, isTruncated }: SourceFile): boolean {
  return isTruncated && text !== undefined && (text.length < MAX_FILE_CHARACTERS || /\.ipynb$/i.test(name));
}
