import type { RenderContext } from '../../views/article/context.ts';
import type { Article } from '../article/nodes.ts';
import { type Node, visit } from '../article/tree.ts';
import { MEDIUM } from '../url/domains.ts';
import { splitOnce } from '../url/parts.ts';
import { parsePostId } from '../url/target.ts';
import type { ImageSources } from './images.ts';

/** Where the links and images of an EPUB or an HTML file lead. */
export function savedFileContext(article: Article, sources: ImageSources): RenderContext {
  const link = createLinkRewriter(article, anchorsIn(article));
  return {
    href: ({ url }) => link(url),
    image: ({ id }) => (sources.has(id) ? { src: sources.get(id) ?? '' } : undefined),
  };
}

/**
 * Returns a function that rewrites a link for a saved file. A link to a part of the same post stays inside the file if
 * `anchors` has that part. Every other link becomes absolute.
 */
export function createLinkRewriter(article: Article, anchors: Map<string, string>): (url: string) => string {
  const original = splitOnce(article.url ?? `${MEDIUM}/`, '#')[0];
  const own = parsePostId(original);
  return (url) => {
    const [located, fragment] = splitOnce(url, '#');
    const anchor = anchors.get(fragment);
    if (anchor !== undefined && (!located || (own && parsePostId(located) === own))) return `#${anchor}`;
    return located ? url : original + url;
  };
}

/** In HTML, a paragraph's anchor is its Medium name. */
function anchorsIn({ title, kicker, subtitle, children }: Article): Map<string, string> {
  const ids = [title.id, kicker?.id, subtitle?.id];
  visit(children, (node) => {
    for (const id of idsOf(node)) ids.push(id);
  });
  return new Map(ids.flatMap((id) => (id ? [[id, id]] : [])));
}

function idsOf(node: Node): (string | undefined)[] {
  switch (node.type) {
    case 'link':
      return [node.footnote?.id];
    case 'list':
      return node.children.map(({ id }) => id);
    case 'code':
      return node.parts.map(({ id }) => id);
    case 'figure':
      return [node.id, ...node.images.map(({ id }) => id)];
    default:
      return 'id' in node ? [node.id] : [];
  }
}
