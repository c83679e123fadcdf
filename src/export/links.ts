import { MEDIUM } from '../address/domains.ts';
import { cutAt } from '../address/parts.ts';
import type { Article, Block } from '../article/nodes.ts';

/** A link that works away from the instance. All but a `#fragment` already do. */
export function absoluteUrl(url: string, article: Article): string {
  return url.startsWith('#') ? cutAt(article.url ?? `${MEDIUM}/`, '#')[0] + url : url;
}

/** Every id that a `#fragment` can lead to. */
export function idsIn({ title, kicker, subtitle, children }: Article): Set<string | undefined> {
  return new Set([title.id, kicker?.id, subtitle?.id, ...children.flatMap(idsOf)]);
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
