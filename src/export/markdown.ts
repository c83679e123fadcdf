import GithubSlugger from 'github-slugger';
import type { BlockContent, ListItem, Paragraph, PhrasingContent, TableCell } from 'mdast';
import { gfmToMarkdown } from 'mdast-util-gfm';
import { type Options, toMarkdown as serialize, type Unsafe } from 'mdast-util-to-markdown';
import type { Article, Block, Code, Image, Inline, List, Table } from '../article/nodes.ts';
import { codeText, oneLine } from '../article/nodes.ts';
import { visit } from '../article/tree.ts';
import { DEFAULT_WIDTH, mediumImageUrl } from '../url/image.ts';
import type { LinkTarget } from '../url/link.ts';
import { frontMatter } from './front-matter.ts';
import type { ImageSources } from './images.ts';
import { createLinkRewriter } from './links.ts';
import { type PhrasingContext, toPhrasing } from './phrasing.ts';

/** Other programs read these as a formula, a tag, a template, a highlight or a comment, so they are escaped. */
const NOT_PROSE: Unsafe[] = [
  { character: '$' },
  { character: '{' },
  { character: '#', before: '[^\\w&]', after: '\\S' },
  { character: '=', after: '=|(?<===)' },
  { character: '%', after: '%|(?<=[%{]%)' },
];

const STYLE: Options = {
  bullet: '-',
  extensions: [gfmToMarkdown({ tablePipeAlign: false })],
  unsafe: NOT_PROSE.map((pattern) => ({
    ...pattern,
    inConstruct: ['phrasing', 'label'],
    notInConstruct: ['autolink', 'destinationLiteral', 'destinationRaw'],
  })),
};

interface MarkdownContext extends PhrasingContext {
  imageUrl: (id: string) => string;
}

/** A bundle has its title only in the front matter, since Hugo and Obsidian render that themselves. */
export function toMarkdown(article: Article, sources: ImageSources, lacks: string[], isBundle: boolean): string {
  const { kicker, title, subtitle, notices, closingNotice, url } = article;
  const noticeBlock = (notice: string): Block => {
    const children = [text(`${notice} `), ...(url ? linked('Read it on Medium', { url }) : [])];
    return { type: 'blockquote', isPullQuote: false, children: [{ type: 'paragraph', children }] };
  };
  const opening = notices.map(noticeBlock);
  const closing = closingNotice ? [noticeBlock(closingNotice)] : [];
  const heading: Block[] = title.fromBody || isBundle ? [] : [{ type: 'heading', depth: 1, ...title }];
  const firstParagraph: Block[] =
    title.fromBody === 'paragraph' ? [{ type: 'paragraph', children: title.children }] : [];
  const body = [kicker ?? [], heading, subtitle ?? [], opening, firstParagraph, article.children, closing].flat();

  const link = createLinkRewriter(article, headingAnchors(body));
  const context: MarkdownContext = {
    imageUrl: (id) => sources.get(id) ?? mediumImageUrl({ id, width: DEFAULT_WIDTH }),
    link: (url) => link(url).replaceAll('{', '%7B'),
  };
  return `${frontMatter(article, isBundle, lacks)}\n${serialize({ type: 'root', children: blocks(body, context) }, STYLE)}`;
}

/** Markdown has no ids, but GitHub, Hugo and pandoc derive the same anchor from a heading's text. */
function headingAnchors(body: Block[]): Map<string, string> {
  const slugger = new GithubSlugger();
  const anchors = new Map<string, string>();
  // A gist's headings have no id, but they take their anchors too.
  visit(body, (node) => {
    if (node.type !== 'heading') return;
    const slug = slugger.slug(oneLine(node.children));
    if (node.id && slug) anchors.set(node.id, slug);
  });
  return anchors;
}

function blocks(nodes: Block[], context: MarkdownContext): BlockContent[] {
  return nodes.flatMap((node) => block(node, context));
}

function block(node: Block, context: MarkdownContext): BlockContent[] {
  const paragraph = (inlines: Inline[]): Paragraph[] => {
    const children = toPhrasing(inlines, context);
    return children.length > 0 ? [{ type: 'paragraph', children }] : [];
  };
  const notice = (reason: string, url: string): Paragraph[] =>
    paragraph([text(`${reason} `), ...linked('See it on GitHub', { url })]);

  switch (node.type) {
    case 'paragraph':
      return paragraph(node.children);
    case 'heading':
      return [{ type: 'heading', depth: node.depth, children: toPhrasing(node.children, context) }];
    case 'thematicBreak':
      return [{ type: 'thematicBreak' }];
    case 'blockquote':
      return [{ type: 'blockquote', children: blocks(node.children, context) }];
    case 'code':
      return [{ type: 'code', lang: node.lang, value: codeText(node) }, ...paragraph(linksOf(node))];
    case 'list':
      return [list(node, context)];
    case 'table':
      return [table(node, context)];
    case 'details':
      return [...paragraph([{ type: 'strong', children: node.summary }]), ...blocks(node.children, context)];
    case 'figure':
      return [
        ...node.images.map((each): Paragraph => ({ type: 'paragraph', children: [image(each, context)] })),
        ...paragraph(node.caption),
      ];
    case 'embed':
      return [
        ...paragraph([...linked(node.title, node.link), text(node.provider && ` (${node.provider})`)]),
        ...paragraph([text(node.notice ?? '')]),
        ...paragraph(node.caption),
      ];
    case 'card':
      return paragraph([...linked(node.title, node.link), text(node.description && `: ${node.description}`)]);
    case 'gist':
      return [
        ...node.files.flatMap((file) => [
          ...paragraph(linked(file.name, file)),
          ...blocks(file.children, context),
          ...(file.notice ? notice(file.notice, file.url) : []),
        ]),
        ...(node.notice ? notice(node.notice.reason, node.notice.url) : []),
        ...paragraph(node.caption),
      ];
  }
}

function list({ ordered, start, children }: List, context: MarkdownContext): BlockContent {
  const item = (nodes: Block[]): ListItem => ({ type: 'listItem', spread: false, children: blocks(nodes, context) });
  return { type: 'list', ordered, start, spread: false, children: children.map((each) => item(each.children)) };
}

function table({ align, rows, headRows }: Table, { link }: MarkdownContext): BlockContent {
  const cell = (inlines: Inline[]): TableCell => ({
    type: 'tableCell',
    children: toPhrasing(inlines, { link, isInTable: true }),
  });
  // A Markdown table always has one row of headings.
  const allRows = headRows > 0 ? rows : [align.map(() => []), ...rows];
  return {
    type: 'table',
    align: align.map((each) => each ?? null),
    children: allRows.map((row) => ({ type: 'tableRow', children: row.map(cell) })),
  };
}

/** A code block cannot hold a link, so its links follow it. */
function linksOf({ parts }: Code): Inline[] {
  const linksIn = (nodes: Inline[]): Inline[] =>
    nodes.flatMap((node) => {
      if (node.type === 'link') return node;
      return 'children' in node ? linksIn(node.children) : [];
    });
  return linksIn(parts.flatMap(({ children }) => children)).flatMap((link, index) => [
    text(index === 0 ? 'Links in this code: ' : ', '),
    link,
  ]);
}

function image({ picture, link }: Image, context: MarkdownContext): PhrasingContent {
  const node: PhrasingContent = {
    type: 'image',
    url: context.imageUrl(picture.id),
    alt: picture.alt.replace(/\s+/g, ' '),
  };
  return link ? { type: 'link', url: context.link(link.url), children: [node] } : node;
}

function linked(label: string, destination: LinkTarget | undefined): Inline[] {
  return [destination ? { type: 'link', url: destination.url, children: [text(label)] } : text(label)];
}

function text(value: string): Inline {
  return { type: 'text', value: value.replace(/\s+/g, ' ') };
}
