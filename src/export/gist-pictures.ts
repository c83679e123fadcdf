import type { Article } from '../article/nodes.ts';
import { visit } from '../article/tree.ts';
import { splitOnce } from '../url/parts.ts';
import type { ImageFile } from './images.ts';

/** Takes the gists' pictures out of their `data:` URLs, and points the article at the files that it returns. */
export function extractGistPictures({ children }: Article): ImageFile[] {
  const files: ImageFile[] = [];
  visit(children, (node) => {
    if (node.type !== 'picture') return;
    const [header, base64] = splitOnce(node.src, ',');
    const extension = /^data:image\/(\w+)/.exec(header)?.[1];
    const name = `gist-picture-${files.length + 1}.${extension}`;
    files.push({ id: name, name, type: `image/${extension}`, bytes: Buffer.from(base64, 'base64') });
    node.src = name;
  });
  return files;
}
