// The article at /example. It is stored in Medium's format and goes through the same checks and conversion as any other.
import type { ArticleInput } from '../article/context.ts';
import { type GistResult, gistKey, gistsIn } from '../article/gist/results.ts';
import { toPost } from '../medium/api/to-post.ts';
import { isFailure } from '../util/failure.ts';
import { readPublicFile } from '../util/package.ts';

const IMAGES = ['sheet', 'fold', 'margin'];
const GIST_FILES = ['formats.csv', 'thickness.ipynb'];

export function exampleImages(): Map<string, Uint8Array> {
  return new Map(IMAGES.map((name) => [`example-${name}.png`, readPublicFile(`example/${name}.png`)]));
}

export function exampleInput(): ArticleInput {
  const post = toPost(JSON.parse(readPublicFile('example/post.json').toString()), 'example');
  if (isFailure(post)) throw new Error('public/example/post.json is not a post');
  const files = GIST_FILES.map((name) => ({
    name,
    text: readPublicFile(`example/${name}`).toString(),
    isTruncated: false,
  }));
  const gist: GistResult = { status: 'found', files, hasMoreFiles: false };
  return {
    post: { ...post, url: undefined },
    gists: new Map(gistsIn(post).map((ref) => [gistKey(ref), gist])),
  };
}
