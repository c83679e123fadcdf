import type { Child, FC } from 'hono/jsx';
import type { Block, Code, Gist, Heading, List, Table } from '../../src/article/nodes.ts';
import { HeadingAnchor } from './contents.tsx';
import { CardView, EmbedView } from './embeds.tsx';
import { ENGLISH } from './english.ts';
import { Caption, FigureView } from './figure.tsx';
import { inlines } from './inlines.tsx';
import type { RenderTarget, ViewProps } from './target.ts';

const HEADING_TAGS = { 1: 'h1', 2: 'h2', 3: 'h3', 4: 'h4', 5: 'h5', 6: 'h6' } as const;

export function blocks(nodes: Block[], target: RenderTarget): Child[] {
  return nodes.map((node) => block(node, target));
}

function block(node: Block, target: RenderTarget): Child {
  switch (node.type) {
    case 'paragraph':
      return (
        <p id={node.id} class={node.hasDropCap ? 'drop-cap' : undefined}>
          {inlines(node.children, target)}
        </p>
      );
    case 'blockquote':
      return (
        <blockquote class={node.isPullQuote ? 'pull-quote' : undefined}>{blocks(node.children, target)}</blockquote>
      );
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

function heading({ id, depth, children }: Heading, target: RenderTarget): Child {
  const Tag = HEADING_TAGS[depth];
  return (
    <Tag id={id}>
      {inlines(children, target)}
      {id && target.hasHeadingAnchors && <HeadingAnchor id={id} />}
    </Tag>
  );
}

const ListView: FC<ViewProps<List>> = ({ node, target }) => {
  const items = node.children.map(({ id, children }) => {
    const [first, ...rest] = children;
    return (
      <li id={id}>
        {first?.type === 'paragraph'
          ? inlines(first.children, target).concat(blocks(rest, target))
          : blocks(children, target)}
      </li>
    );
  });
  return node.ordered ? <ol start={node.start}>{items}</ol> : <ul>{items}</ul>;
};

// What scrolls sideways takes the focus, so that a keyboard can scroll it.
const CodeView: FC<ViewProps<Code>> = ({ node, target }) => (
  <pre dir="ltr" tabindex={0}>
    <code class={node.lang && `language-${node.lang}`}>
      {node.parts.map(({ id, separator, children }) => [separator, <span id={id}>{inlines(children, target)}</span>])}
    </code>
  </pre>
);

const TableView: FC<ViewProps<Table>> = ({ node: { rows }, target }) => (
  <div class="table-wrapper" tabindex={0}>
    <table>
      <thead>
        <tr>
          {rows[0]?.map((cell) => (
            <th>{inlines(cell, target)}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.slice(1).map((row) => (
          <tr>
            {row.map((cell) => (
              <td>{inlines(cell, target)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </div>
);

const GistView: FC<ViewProps<Gist>> = ({ node: { id, files, notice, caption }, target }) => (
  <figure id={id} class="gist">
    <section>
      {files.map((file) => (
        <section class="gist-file" dir="auto">
          <p class="gist-name">
            <a href={target.href(file)}>{file.name}</a>
          </p>
          {blocks(file.children, target)}
          {file.notice && <GistNotice reason={file.notice} href={target.href(file)} />}
        </section>
      ))}
      {notice && <GistNotice reason={notice.reason} href={target.href(notice)} />}
    </section>
    <Caption node={caption} target={target} />
  </figure>
);

const GistNotice: FC<{ reason: string; href: string }> = ({ reason, href }) => (
  <p class="gist-gap" {...ENGLISH}>
    {reason} <a href={href}>See it on GitHub</a>
  </p>
);
