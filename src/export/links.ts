import { MEDIUM } from '../address/domains.ts';
import { cutAt } from '../address/parts.ts';
import { postIdIn } from '../address/target.ts';
import type { Article, Block } from '../article/nodes.ts';

/**
 * Gives the address to write for a link. One to a part of the same post stays inside the file, if `anchors` says what
 * the file calls that part. Any other works away from the instance.
 */
export function linksInFile(article: Article, anchors = anchorsIn(article)): (url: string) => string {
  const original = cutAt(article.url ?? `${MEDIUM}/`, '#')[0];
  const own = postIdIn(original);
  return (url) => {
    const [located, fragment] = cutAt(url, '#');
    const anchor = anchors.get(fragment);
    if (anchor !== undefined && (!located || (own && postIdIn(located) === own))) return `#${anchor}`;
    return located ? url : original + url;
  };
}

/** In HTML, every paragraph goes by its own name. */
function anchorsIn({ title, kicker, subtitle, children }: Article): Map<string, string> {
  const ids = [title.id, kicker?.id, subtitle?.id, ...children.flatMap(idsOf)];
  return new Map(ids.flatMap((id) => (id ? [[id, id]] : [])));
}

function idsOf(block: Block): (string | undefined)[] {
  switch (block.type) {
    case 'blockquote':
      return block.children.flatMap(idsOf);
    case 'list':
      return block.children.map(({ id }) => id);
    case 'code':
      return block.parts.map(({ id }) => id);
    case 'figure':
      return [block.id, ...block.images.map(({ id }) => id)];
    default:
      return 'id' in block ? [block.id] : [];
  }
}
