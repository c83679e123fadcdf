// The article at /example. It is kept in Medium's format and goes through the same checks and conversion as any other.
import type { Manuscript } from '../article/conversion.ts';
import { type GistResult, gistsIn, storeKey } from '../article/gist/store.ts';
import { failed } from '../base/failure.ts';
import { readPublicFile } from '../base/package.ts';
import { toPost } from './to-post.ts';

const IMAGES = ['sheet', 'fold', 'margin'];
const GIST_FILE = 'formats.csv';

export function exampleImages(): Map<string, Uint8Array> {
  return new Map(IMAGES.map((name) => [`example-${name}.png`, readPublicFile(`example/${name}.png`)]));
}

export function exampleManuscript(): Manuscript {
  const post = toPost(JSON.parse(readPublicFile('example/post.json').toString()), 'example');
  if (failed(post)) throw new Error('public/example/post.json is not a post');
  const file = { name: GIST_FILE, text: readPublicFile(`example/${GIST_FILE}`).toString(), isTruncated: false };
  const gist: GistResult = { status: 'found', files: [file], hasMoreFiles: false };
  return {
    post: { ...post, url: undefined },
    gists: new Map(gistsIn(post).map((address) => [storeKey(address), gist])),
  };
}
