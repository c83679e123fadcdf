import type { BlockContent, ListItem, Paragraph, PhrasingContent, TableCell } from 'mdast';
import { gfmToMarkdown } from 'mdast-util-gfm';
import { type Options, toMarkdown as serialize } from 'mdast-util-to-markdown';
import { imageOnMedium, USUAL_WIDTH } from '../address/image.ts';
import type { Destination } from '../address/link.ts';
import { type Article, type Block, codeText, type Image, type Inline } from '../article/nodes.ts';
import { absoluteUrl } from './links.ts';
import { toPhrasing } from './phrasing.ts';
import type { Sources } from './pictures.ts';

const STYLE: Options = { bullet: '-', extensions: [gfmToMarkdown({ tablePipeAlign: false })] };

interface Writing {
  absolute: (url: string) => string;
  imageUrl: (id: string) => string;
}

export function toMarkdown(article: Article, sources: Sources): string {
  const writing: Writing = {
    imageUrl: (id) => sources.get(id) ?? imageOnMedium({ id, width: USUAL_WIDTH }),
    absolute: (url) => absoluteUrl(url, article),
  };
  const { kicker, title, subtitle, notices, url } = article;
  const notes = notices.map((notice): Block => {
    const children = [text(`${notice} `), ...(url ? linked('Read it on Medium', { url }) : [])];
    return { type: 'blockquote', isPullQuote: false, children: [{ type: 'paragraph', children }] };
  });
  const opening: (Block | undefined)[] = [kicker, { type: 'heading', depth: 1, children: title.children }, subtitle];
  const children = blocks([...opening.flatMap((block) => block ?? []), ...notes, ...article.children], writing);
  return `${frontMatter(article)}\n${serialize({ type: 'root', children }, STYLE)}`;
}

function frontMatter({ title, author, publishedAt, url }: Article): string {
  // A JSON string is a YAML string, once the characters that YAML forbids or takes for line ends are gone.
  const quoted = (value: string | undefined): string | undefined =>
    value && JSON.stringify(value.replace(/[\p{Cc}\u2028\u2029\ufffe\uffff]/gu, ' '));
  const fields = {
    title: quoted(title.text),
    author: quoted(author?.name),
    date: publishedAt && new Date(publishedAt).toISOString().slice(0, 10),
    url: quoted(url),
  };
  const lines = Object.entries(fields).flatMap(([name, value]) => (value ? `${name}: ${value}\n` : []));
  return `---\n${lines.join('')}---\n`;
}

function blocks(nodes: Block[], writing: Writing): BlockContent[] {
  return nodes.flatMap((node) => block(node, writing));
}

function block(node: Block, writing: Writing): BlockContent[] {
  const paragraph = (inlines: Inline[]): Paragraph[] => {
    const children = toPhrasing(inlines, writing.absolute);
    return children.length > 0 ? [{ type: 'paragraph', children }] : [];
  };
  const gap = (reason: string, url: string): Paragraph[] =>
    paragraph([text(`${reason} `), ...linked('See it on GitHub', { url })]);

  switch (node.type) {
    case 'paragraph':
      return paragraph(node.children);
    case 'heading':
      return [{ type: 'heading', depth: node.depth, children: toPhrasing(node.children, writing.absolute) }];
    case 'thematicBreak':
      return [{ type: 'thematicBreak' }];
    case 'blockquote':
      return [{ type: 'blockquote', children: blocks(node.children, writing) }];
    case 'code':
      return [{ type: 'code', lang: node.lang, value: codeText(node) }];
    case 'list': {
      const items = node.children.map(
        (item): ListItem => ({
          type: 'listItem',
          spread: false,
          children: blocks(item.children, writing),
        }),
      );
      return [{ type: 'list', ordered: node.ordered, start: node.start, spread: false, children: items }];
    }
    case 'table': {
      const cell = (inlines: Inline[]): TableCell => ({
        type: 'tableCell',
        children: toPhrasing(inlines, writing.absolute),
      });
      return [{ type: 'table', children: node.rows.map((row) => ({ type: 'tableRow', children: row.map(cell) })) }];
    }
    case 'figure':
      return [
        ...node.images.map((each): Paragraph => ({ type: 'paragraph', children: [image(each, writing)] })),
        ...paragraph(node.caption),
      ];
    case 'embed':
      return [
        ...paragraph([...linked(node.title, node.link), text(node.provider && ` (${node.provider})`)]),
        ...paragraph([text(node.gap ?? '')]),
        ...paragraph(node.caption),
      ];
    case 'card':
      return paragraph([...linked(node.title, node.link), text(node.description && `: ${node.description}`)]);
    case 'gist':
      return [
        ...node.files.flatMap((file) => [
          ...paragraph(linked(file.name, file)),
          ...blocks(file.children, writing),
          ...(file.gap ? gap(file.gap, file.url) : []),
        ]),
        ...(node.gap ? gap(node.gap.reason, node.gap.url) : []),
        ...paragraph(node.caption),
      ];
  }
}

function image({ picture, link }: Image, { imageUrl, absolute }: Writing): PhrasingContent {
  const node: PhrasingContent = { type: 'image', url: imageUrl(picture.id), alt: picture.alt.replace(/\s+/g, ' ') };
  return link ? { type: 'link', url: absolute(link.url), children: [node] } : node;
}

function linked(label: string, destination: Destination | undefined): Inline[] {
  return [destination ? { type: 'link', url: destination.url, children: [text(label)] } : text(label)];
}

function text(value: string): Inline {
  return { type: 'text', value: value.replace(/\s+/g, ' ') };
}
