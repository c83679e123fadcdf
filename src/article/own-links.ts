import { resolveLink } from '../url/link.ts';
import { parsePostId, parseTarget } from '../url/target.ts';
import type { Markup, Paragraph, Post } from './post.ts';

/**
 * Authors write a list of contents as links to the post's own URL. As bare `#fragment`s they load no new page, so the
 * reader keeps a Friend Link's key and whatever else the URL has.
 */
export function withOwnLinksAsFragments({ paragraphs, url = '', domain }: Post): Paragraph[] {
  const shorten = (markup: Markup): Markup => {
    const path = hasFragment(markup) ? resolveLink(markup.href ?? '', domain)?.path : undefined;
    const target = path ? parseTarget(path) : undefined;
    if (target?.kind !== 'post' || target.id !== parsePostId(url)) return markup;
    // A link with a key of its own is the author's offer of the whole post.
    return target.fragment && !target.friendKey ? { ...markup, href: `#${target.fragment}` } : markup;
  };
  return paragraphs.map((paragraph) =>
    paragraph.markups.some(hasFragment) ? { ...paragraph, markups: paragraph.markups.map(shorten) } : paragraph,
  );
}

function hasFragment({ href }: Markup): boolean {
  return href?.includes('#') ?? false;
}
