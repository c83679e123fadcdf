import type { Child, FC } from 'hono/jsx';
import type { Direction } from '../../src/article/direction.ts';
import {
  type Block,
  type Code,
  codeText,
  type Details,
  type Gist,
  type Heading,
  type List,
  type Quotation,
  type TextBlock,
} from '../../src/article/nodes.ts';
import { HeadingAnchor } from './contents.tsx';
import type { RenderContext, ViewProps } from './context.ts';
import { CardView, EmbedView } from './embeds.tsx';
import { ENGLISH } from './english.ts';
import { Caption, FigureView } from './figure.tsx';
import { dir, footnoteRole, inlines } from './inlines.tsx';
import { TableView } from './table.tsx';

const HEADING_TAGS = { 1: 'h1', 2: 'h2', 3: 'h3', 4: 'h4', 5: 'h5', 6: 'h6' } as const;

export function blocks(nodes: Block[], context: RenderContext): Child[] {
  return nodes.map((node) => block(node, context));
}

function block(node: Block, context: RenderContext): Child {
  switch (node.type) {
    case 'paragraph':
      return paragraph(node, context);
    case 'blockquote':
      return <QuotationView node={node} context={context} />;
    case 'thematicBreak':
      return <hr />;
    case 'heading':
      return heading(node, context);
    case 'list':
      return <ListView node={node} context={context} />;
    case 'code':
      return <CodeView node={node} context={context} />;
    case 'table':
      return <TableView node={node} context={context} />;
    case 'details':
      return <DetailsView node={node} context={context} />;
    case 'figure':
      return <FigureView node={node} context={context} />;
    case 'embed':
      return <EmbedView node={node} context={context} />;
    case 'card':
      return <CardView node={node} context={context} />;
    case 'gist':
      return <GistView node={node} context={context} />;
  }
}

function paragraph({ id, hasDropCap, isFootnote, children }: TextBlock, context: RenderContext): Child {
  const role = isFootnote && footnoteRole('footnote', context);
  return (
    <p id={id} class={hasDropCap ? 'drop-cap' : undefined} dir={dir(children, context)} {...role}>
      {inlines(children, context)}
    </p>
  );
}

function heading({ id, depth, children }: Heading, context: RenderContext): Child {
  const Tag = HEADING_TAGS[depth];
  return (
    <Tag id={id} dir={dir(children, context)}>
      {inlines(children, context)}
      {id && context.hasHeadingAnchors && <HeadingAnchor id={id} />}
    </Tag>
  );
}

/** A container takes the direction of its text as a whole, which puts its bar or its bullets on the right side. */
function directionOfBlocks(nodes: Block[], context: RenderContext): { dir?: Direction; inner: RenderContext } {
  const direction = dir(
    nodes.flatMap((node) => (node.type === 'paragraph' || node.type === 'heading' ? node.children : [])),
    context,
  );
  return { dir: direction, inner: direction ? { ...context, direction } : context };
}

const QuotationView: FC<ViewProps<Quotation>> = ({ node, context }) => {
  const { dir: direction, inner } = directionOfBlocks(node.children, context);
  return (
    <blockquote class={node.isPullQuote ? 'pull-quote' : undefined} dir={direction}>
      {blocks(node.children, inner)}
    </blockquote>
  );
};

const ListView: FC<ViewProps<List>> = ({ node, context }) => {
  const { dir: direction, inner } = directionOfBlocks(
    node.children.flatMap((item) => item.children),
    context,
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

function listItem({ id, children }: List['children'][number], context: RenderContext): Child {
  const { dir: direction, inner } = directionOfBlocks(children, context);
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
const CodeView: FC<ViewProps<Code>> = ({ node, context }) => (
  <pre class={node.wraps ? 'wraps' : undefined} dir="ltr" tabindex={0} data-lines={lineNumbers(node, context)}>
    <code class={node.lang && `language-${node.lang}`}>
      {node.parts.map(({ id, separator, children }) => [separator, <span id={id}>{inlines(children, context)}</span>])}
    </code>
  </pre>
);

/** The stylesheet draws these, so that they are not copied with the code. In a book, lines wrap and would not match. */
function lineNumbers(node: Code, { isEpub }: RenderContext): string | undefined {
  if (!node.hasLineNumbers || isEpub) return undefined;
  const lines = codeText(node).split('\n');
  return lines.map((_, index) => index + 1).join('\n');
}

const DetailsView: FC<ViewProps<Details>> = ({ node, context }) => (
  // An e-reader may have no way to open it.
  <details open={node.isOpen || context.isEpub}>
    <summary>{inlines(node.summary, context)}</summary>
    {blocks(node.children, context)}
  </details>
);

const GistView: FC<ViewProps<Gist>> = ({ node: { id, files, notice, caption }, context }) => (
  <figure id={id} class="gist">
    <section>
      {files.map((file) => (
        <section class="gist-file" dir="ltr">
          <p class="gist-name">
            <a href={context.href(file)}>{file.name}</a>
          </p>
          {blocks(file.children, { ...context, direction: 'ltr' })}
          {file.notice && <GistNotice reason={file.notice} href={context.href(file)} />}
        </section>
      ))}
      {notice && <GistNotice reason={notice.reason} href={context.href(notice)} />}
    </section>
    <Caption node={caption} context={context} />
  </figure>
);

const GistNotice: FC<{ reason: string; href: string }> = ({ reason, href }) => (
  <p class="gist-notice" {...ENGLISH}>
    {reason} <a href={href}>See it on GitHub</a>
  </p>
);
