import type { Child, FC } from 'hono/jsx';
import type { Block, Code, Gist, Heading, List, Table } from '../../src/article/nodes.ts';
import { headingAnchor } from './contents.ts';
import { CardView, EmbedView } from './embeds.tsx';
import { ENGLISH } from './english.ts';
import { Caption, FigureView } from './figure.tsx';
import { inlines } from './inlines.tsx';
import type { On, Surface } from './surface.ts';

const HEADING_TAGS = { 1: 'h1', 2: 'h2', 3: 'h3', 4: 'h4', 5: 'h5', 6: 'h6' } as const;

export function blocks(nodes: Block[], surface: Surface): Child[] {
  return nodes.map((node) => block(node, surface));
}

function block(node: Block, surface: Surface): Child {
  switch (node.type) {
    case 'paragraph':
      return (
        <p id={node.id} class={node.hasDropCap ? 'drop-cap' : undefined}>
          {inlines(node.children, surface)}
        </p>
      );
    case 'blockquote':
      return (
        <blockquote class={node.isPullQuote ? 'pull-quote' : undefined}>{blocks(node.children, surface)}</blockquote>
      );
    case 'thematicBreak':
      return <hr />;
    case 'heading':
      return heading(node, surface);
    case 'list':
      return <ListView node={node} surface={surface} />;
    case 'code':
      return <CodeView node={node} surface={surface} />;
    case 'table':
      return <TableView node={node} surface={surface} />;
    case 'figure':
      return <FigureView node={node} surface={surface} />;
    case 'embed':
      return <EmbedView node={node} surface={surface} />;
    case 'card':
      return <CardView node={node} surface={surface} />;
    case 'gist':
      return <GistView node={node} surface={surface} />;
  }
}

function heading({ id, depth, children }: Heading, surface: Surface): Child {
  const Tag = HEADING_TAGS[depth];
  return (
    <Tag id={id}>
      {inlines(children, surface)}
      {id && surface.hasHeadingAnchors && headingAnchor(id)}
    </Tag>
  );
}

const ListView: FC<On<List>> = ({ node, surface }) => {
  const items = node.children.map(({ id, children }) => {
    const [first, ...rest] = children;
    return (
      <li id={id}>
        {first?.type === 'paragraph'
          ? inlines(first.children, surface).concat(blocks(rest, surface))
          : blocks(children, surface)}
      </li>
    );
  });
  return node.ordered ? <ol start={node.start}>{items}</ol> : <ul>{items}</ul>;
};

// What scrolls sideways takes the focus, so that a keyboard can scroll it.
const CodeView: FC<On<Code>> = ({ node, surface }) => (
  <pre dir="ltr" tabindex={0}>
    <code>{node.parts.map(({ id, gap, children }) => [gap, <span id={id}>{inlines(children, surface)}</span>])}</code>
  </pre>
);

const TableView: FC<On<Table>> = ({ node: { rows }, surface }) => (
  <div class="table-wrapper" tabindex={0}>
    <table>
      <thead>
        <tr>
          {rows[0]?.map((cell) => (
            <th>{inlines(cell, surface)}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.slice(1).map((row) => (
          <tr>
            {row.map((cell) => (
              <td>{inlines(cell, surface)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </div>
);

const GistView: FC<On<Gist>> = ({ node: { id, files, gap, caption }, surface }) => (
  <figure id={id} class="gist">
    <div>
      {files.map((file) => (
        <div class="gist-file" dir="auto">
          <p class="gist-name">
            <a href={surface.href(file)}>{file.name}</a>
          </p>
          {blocks(file.children, surface)}
          {file.gap && <Gap reason={file.gap} href={surface.href(file)} />}
        </div>
      ))}
      {gap && <Gap reason={gap.reason} href={surface.href(gap)} />}
    </div>
    <Caption node={caption} surface={surface} />
  </figure>
);

const Gap: FC<{ reason: string; href: string }> = ({ reason, href }) => (
  <p class="gist-gap" {...ENGLISH}>
    {reason} <a href={href}>See it on GitHub</a>
  </p>
);
