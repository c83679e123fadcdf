import type { Child, FC } from 'hono/jsx';
import type { Direction } from '../../src/article/direction.ts';
import type { Block, Code, Gist, Heading, Inline, List, Quotation, Table, TextBlock } from '../../src/article/nodes.ts';
import { HeadingAnchor } from './contents.tsx';
import { CardView, EmbedView } from './embeds.tsx';
import { ENGLISH } from './english.ts';
import { Caption, FigureView } from './figure.tsx';
import { dir, footnoteRole, inlines } from './inlines.tsx';
import type { RenderTarget, ViewProps } from './target.ts';

const HEADING_TAGS = { 1: 'h1', 2: 'h2', 3: 'h3', 4: 'h4', 5: 'h5', 6: 'h6' } as const;

export function blocks(nodes: Block[], target: RenderTarget): Child[] {
  return nodes.map((node) => block(node, target));
}

function block(node: Block, target: RenderTarget): Child {
  switch (node.type) {
    case 'paragraph':
      return paragraph(node, target);
    case 'blockquote':
      return <QuotationView node={node} target={target} />;
    case 'thematicBreak':
      return <hr />;
    case 'heading':
      return heading(node, target);
    case 'list':
      return <ListView node={node} target={target} />;
    case 'code':
      return <CodeView node={node} target={target} />;
    case 'table':
      return <TableView node={node} target={target} />;
    case 'figure':
      return <FigureView node={node} target={target} />;
    case 'embed':
      return <EmbedView node={node} target={target} />;
    case 'card':
      return <CardView node={node} target={target} />;
    case 'gist':
      return <GistView node={node} target={target} />;
  }
}

function paragraph({ id, hasDropCap, isFootnote, children }: TextBlock, target: RenderTarget): Child {
  const role = isFootnote && footnoteRole('footnote', target);
  return (
    <p id={id} class={hasDropCap ? 'drop-cap' : undefined} dir={dir(children, target)} {...role}>
      {inlines(children, target)}
    </p>
  );
}

function heading({ id, depth, children }: Heading, target: RenderTarget): Child {
  const Tag = HEADING_TAGS[depth];
  return (
    <Tag id={id} dir={dir(children, target)}>
      {inlines(children, target)}
      {id && target.hasHeadingAnchors && <HeadingAnchor id={id} />}
    </Tag>
  );
}

/** A container takes the direction of most of its text, which puts its bar or its bullets on the right side. */
function directionOfBlocks(nodes: Block[], target: RenderTarget): { dir?: Direction; inner: RenderTarget } {
  const direction = dir(
    nodes.flatMap((node) => (node.type === 'paragraph' || node.type === 'heading' ? node.children : [])),
    target,
  );
  return { dir: direction, inner: direction ? { ...target, direction } : target };
}

const QuotationView: FC<ViewProps<Quotation>> = ({ node, target }) => {
  const { dir: direction, inner } = directionOfBlocks(node.children, target);
  return (
    <blockquote class={node.isPullQuote ? 'pull-quote' : undefined} dir={direction}>
      {blocks(node.children, inner)}
    </blockquote>
  );
};

const ListView: FC<ViewProps<List>> = ({ node, target }) => {
  const { dir: direction, inner } = directionOfBlocks(
    node.children.flatMap((item) => item.children),
    target,
  );
  const items = node.children.map((item) => listItem(item, inner));
  return node.ordered ? (
    <ol start={node.start} dir={direction}>
      {items}
    </ol>
  ) : (
    <ul dir={direction}>{items}</ul>
  );
};

function listItem({ id, children }: List['children'][number], target: RenderTarget): Child {
  const { dir: direction, inner } = directionOfBlocks(children, target);
  const [first, ...rest] = children;
  if (first?.type === 'paragraph' && first.isFootnote) {
    // An item keeps its own role, so the note's role and its id go on a paragraph inside it.
    return <li dir={direction}>{paragraph({ ...first, id }, inner)}</li>;
  }
  return (
    <li id={id} dir={direction}>
      {first?.type === 'paragraph' ? [inlines(first.children, inner), blocks(rest, inner)] : blocks(children, inner)}
    </li>
  );
}

// What scrolls sideways takes the focus, so that a keyboard can scroll it.
const CodeView: FC<ViewProps<Code>> = ({ node, target }) => (
  <pre class={node.wraps ? 'wraps' : undefined} dir="ltr" tabindex={0}>
    <code class={node.lang && `language-${node.lang}`}>
      {node.parts.map(({ id, separator, children }) => [separator, <span id={id}>{inlines(children, target)}</span>])}
    </code>
  </pre>
);

const TableView: FC<ViewProps<Table>> = ({ node: { rows, align }, target }) => {
  const row = (cells: Inline[][], Cell: 'th' | 'td'): Child => (
    <tr>
      {cells.map((cell, column) => (
        <Cell class={align?.[column] ? `align-${align[column]}` : undefined} dir={dir(cell, target)}>
          {inlines(cell, target)}
        </Cell>
      ))}
    </tr>
  );
  return (
    <div class="table-wrapper" tabindex={0}>
      <table>
        <thead>{row(rows[0] ?? [], 'th')}</thead>
        <tbody>{rows.slice(1).map((cells) => row(cells, 'td'))}</tbody>
      </table>
    </div>
  );
};

const GistView: FC<ViewProps<Gist>> = ({ node: { id, files, notice, caption }, target }) => (
  <figure id={id} class="gist">
    <section>
      {files.map((file) => (
        <section class="gist-file" dir="ltr">
          <p class="gist-name">
            <a href={target.href(file)}>{file.name}</a>
          </p>
          {blocks(file.children, { ...target, direction: 'ltr' })}
          {file.notice && <GistNotice reason={file.notice} href={target.href(file)} />}
        </section>
      ))}
      {notice && <GistNotice reason={notice.reason} href={target.href(notice)} />}
    </section>
    <Caption node={caption} target={target} />
  </figure>
);

const GistNotice: FC<{ reason: string; href: string }> = ({ reason, href }) => (
  <p class="gist-notice" {...ENGLISH}>
    {reason} <a href={href}>See it on GitHub</a>
  </p>
);
