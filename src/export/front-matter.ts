import { type Article, oneLine } from '../article/nodes.ts';

/** A bundle has `source` in place of `url`, because Hugo reserves `url` and fails on an absolute URL there. */
export function frontMatter(article: Article, isBundle: boolean, lacks: string[]): string {
  const { title, author, publishedAt, url, subtitle, canonicalUrl } = article;
  const tags = [...new Set(article.tags.map(asTag))].filter(Boolean);
  const fields = {
    title: quoted(title.text),
    author: quoted(author?.name),
    date: publishedAt && new Date(publishedAt).toISOString().slice(0, 10),
    [isBundle ? 'source' : 'url']: quoted(url),
    canonical: quoted(canonicalUrl),
    subtitle: quoted(subtitle && oneLine(subtitle.children)),
    tags: tags.length > 0 && `[${tags.map(quoted).join(', ')}]`,
    lacks: `[${lacks.map(quoted).join(', ')}]`,
  };
  const lines = Object.entries(fields).flatMap(([name, value]) => (value ? `${name}: ${value}\n` : []));
  return `---\n${lines.join('')}---\n`;
}

/** Obsidian's tags hold no spaces and cannot be digits alone, and Hugo makes a path of each. */
function asTag(name: string): string {
  return (name.toLowerCase().match(/[\p{L}\p{M}\p{N}]+/gu) ?? []).join('-').replace(/^\d+$/, '_$&');
}

/** A JSON string is a YAML string, once the characters that YAML forbids or takes for line ends are gone. */
function quoted(value: string | undefined): string | undefined {
  return value && JSON.stringify(value.toWellFormed().replace(/[\p{Cc}\u2028\u2029\ufffe\uffff]/gu, ' '));
}
