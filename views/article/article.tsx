import type { Child, FC, PropsWithChildren } from 'hono/jsx';
import { isWiderThanColumn } from '../../src/article/margin.ts';
import type { Article, TextBlock } from '../../src/article/nodes.ts';
import type { Credit } from '../../src/article/post.ts';
import { blocks } from './blocks.tsx';
import type { RenderContext, ViewProps } from './context.ts';
import { ENGLISH } from './english.ts';
import { dir, inlines } from './inlines.tsx';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');

type Props = PropsWithChildren<ViewProps<Article> & { contents?: Child }>;

/** The children go in the footer. */
export const ArticleView: FC<Props> = ({ node: article, context: outerContext, contents, children }) => {
  const context = { ...outerContext, postDirection: article.direction, direction: article.direction };
  const original = article.url && context.href({ url: article.url });
  return (
    <article class={article.children.some(isWiderThanColumn) ? 'wide-code' : undefined}>
      <header>
        {line(article.kicker, 'kicker', context)}
        <h1
          id={article.title.id}
          dir={dir(article.title.children, context)}
          class={article.title.fromBody && `from-body-${article.title.fromBody}`}
        >
          {inlines(article.title.children, context)}
        </h1>
        {line(article.subtitle, 'subtitle', context)}
        <Byline node={article} context={context} />
      </header>
      {article.notices.map((notice) => (
        <Notice text={notice} original={original} isCalm={article.isComplete} />
      ))}
      {contents}
      {blocks(article.children, context)}
      {article.closingNotice && <Notice text={article.closingNotice} original={original} />}
      <footer data-source={article.canonicalUrl} {...ENGLISH}>
        <Colophon node={article} context={context} />
        {original && <a href={original}>Original on Medium</a>} {children}
      </footer>
    </article>
  );
};

const Notice: FC<{ text: string; original?: string; isCalm?: boolean }> = ({ text, original, isCalm }) => (
  <p class={isCalm ? 'notice calm' : 'notice'} role="note" {...ENGLISH}>
    {text} {original && !isCalm && <a href={original}>Read it on Medium</a>}
  </p>
);

function line(node: TextBlock | undefined, role: string, context: RenderContext): Child {
  return (
    node && (
      <p id={node.id} class={role} dir={dir(node.children, context)}>
        {inlines(node.children, context)}
      </p>
    )
  );
}

const Byline: FC<ViewProps<Article>> = ({
  node: { author, publication, publishedAt, readingMinutes, closingNotice },
  context,
}) => {
  const credit = ({ name, url }: Credit): Child =>
    url ? (
      <a href={context.href({ url })} dir="auto">
        {name}
      </a>
    ) : (
      <span dir="auto">{name}</span>
    );
  const facts = [
    author && credit(author),
    publication && credit(publication),
    publishedAt && time(new Date(publishedAt)),
    readingMinutes && (
      <span {...ENGLISH}>
        {readingMinutes} min read{closingNotice && ' in full'}
      </span>
    ),
  ].filter(Boolean);
  return <p class="byline">{facts.map((fact, index) => [index > 0 && '\u00a0· ', fact])}</p>;
};

const Colophon: FC<ViewProps<Article>> = ({ node: { tags, revisedAt } }) =>
  tags.length > 0 || revisedAt ? (
    <p>
      {tags.length > 0 && ['Tagged ', <bdi>{tags.join(', ')}</bdi>, '. ']}
      {revisedAt && ['Revised ', time(new Date(revisedAt)), '.']}
    </p>
  ) : null;

function time(date: Date): Child {
  return (
    <time datetime={date.toISOString()} {...ENGLISH}>
      {date.getUTCDate()} {MONTHS[date.getUTCMonth()]} {date.getUTCFullYear()}
    </time>
  );
}
