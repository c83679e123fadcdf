import type { Child, FC } from 'hono/jsx';
import type { Block, Code, Gist, Heading, List, Table } from '../../src/article/nodes.ts';
import { headingAnchor } from './contents.ts';
import { CardView, EmbedView } from './embeds.tsx';
import { ENGLISH } from './english.ts';
import { Caption, FigureView } from './figure.tsx';
import { inlines } from './inlines.tsx';
import type { On, Output } from './output.ts';

const HEADING_TAGS = { 1: 'h1', 2: 'h2', 3: 'h3', 4: 'h4', 5: 'h5', 6: 'h6' } as const;

export function blocks(nodes: Block[], output: Output): Child[] {
  return nodes.map((node) => block(node, output));
}

function block(node: Block, output: Output): Child {
  switch (node.type) {
    case 'paragraph':
      return (
        <p id={node.id} class={node.hasDropCap ? 'drop-cap' : undefined}>
          {inlines(node.children, output)}
        </p>
      );
    case 'blockquote':
      return (
        <blockquote class={node.isPullQuote ? 'pull-quote' : undefined}>{blocks(node.children, output)}</blockquote>
      );
    case 'thematicBreak':
      return <hr />;
    case 'heading':
      return heading(node, output);
    case 'list':
      return <ListView node={node} output={output} />;
    case 'code':
      return <CodeView node={node} output={output} />;
    case 'table':
      return <TableView node={node} output={output} />;
    case 'figure':
      return <FigureView node={node} output={output} />;
    case 'embed':
      return <EmbedView node={node} output={output} />;
    case 'card':
      return <CardView node={node} output={output} />;
    case 'gist':
      return <GistView node={node} output={output} />;
  }
}

function heading({ id, depth, children }: Heading, output: Output): Child {
  const Tag = HEADING_TAGS[depth];
  return (
    <Tag id={id}>
      {inlines(children, output)}
      {id && output.hasHeadingAnchors && headingAnchor(id)}
    </Tag>
  );
}

const ListView: FC<On<List>> = ({ node, output }) => {
  const items = node.children.map(({ id, children }) => {
    const [first, ...rest] = children;
    return (
      <li id={id}>
        {first?.type === 'paragraph'
          ? inlines(first.children, output).concat(blocks(rest, output))
          : blocks(children, output)}
      </li>
    );
  });
  return node.ordered ? <ol start={node.start}>{items}</ol> : <ul>{items}</ul>;
};

// What scrolls sideways takes the focus, so that a keyboard can scroll it.
const CodeView: FC<On<Code>> = ({ node, output }) => (
  <pre dir="ltr" tabindex={0}>
    <code class={node.lang && `language-${node.lang}`}>
      {node.parts.map(({ id, gap, children }) => [gap, <span id={id}>{inlines(children, output)}</span>])}
    </code>
  </pre>
);

const TableView: FC<On<Table>> = ({ node: { rows }, output }) => (
  <div class="table-wrapper" tabindex={0}>
    <table>
      <thead>
        <tr>
          {rows[0]?.map((cell) => (
            <th>{inlines(cell, output)}</th>
          ))}
        </tr>
      </thead>
      <tbody>
        {rows.slice(1).map((row) => (
          <tr>
            {row.map((cell) => (
              <td>{inlines(cell, output)}</td>
            ))}
          </tr>
        ))}
      </tbody>
    </table>
  </div>
);

const GistView: FC<On<Gist>> = ({ node: { id, files, gap, caption }, output }) => (
  <figure id={id} class="gist">
    <section>
      {files.map((file) => (
        <section class="gist-file" dir="auto">
          <p class="gist-name">
            <a href={output.href(file)}>{file.name}</a>
          </p>
          {blocks(file.children, output)}
          {file.gap && <Gap reason={file.gap} href={output.href(file)} />}
        </section>
      ))}
      {gap && <Gap reason={gap.reason} href={output.href(gap)} />}
    </section>
    <Caption node={caption} output={output} />
  </figure>
);

const Gap: FC<{ reason: string; href: string }> = ({ reason, href }) => (
  <p class="gist-gap" {...ENGLISH}>
    {reason} <a href={href}>See it on GitHub</a>
  </p>
);
