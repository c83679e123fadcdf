import type { Child, FC, PropsWithChildren } from 'hono/jsx';
import { hasWideCode } from '../../src/article/code.ts';
import type { Article, TextBlock } from '../../src/article/nodes.ts';
import type { Credit } from '../../src/article/post.ts';
import { blocks } from './blocks.tsx';
import { ENGLISH } from './english.ts';
import { dir, inlines } from './inlines.tsx';
import type { RenderTarget, ViewProps } from './target.ts';

const MONTHS = 'January February March April May June July August September October November December'.split(' ');

type Props = PropsWithChildren<ViewProps<Article> & { contents?: Child }>;

/** The children go in the footer. */
export const ArticleView: FC<Props> = ({ node: article, target: outerTarget, contents, children }) => {
  const target = { ...outerTarget, postDirection: article.direction, direction: article.direction };
  const original = article.url && target.href({ url: article.url });
  return (
    <article class={article.children.some(hasWideCode) ? 'wide-code' : undefined}>
      <header>
        {line(article.kicker, 'kicker', target)}
        <h1
          id={article.title.id}
          dir={dir(article.title.children, target)}
          class={article.title.fromBody && `from-body-${article.title.fromBody}`}
        >
          {inlines(article.title.children, target)}
        </h1>
        {line(article.subtitle, 'subtitle', target)}
        <Byline node={article} target={target} />
      </header>
      {article.notices.map((notice) => (
        <Notice text={notice} original={original} isCalm={article.hasWholeText} />
      ))}
      {contents}
      {blocks(article.children, target)}
      {article.closingNotice && <Notice text={article.closingNotice} original={original} />}
      <footer data-source={article.canonicalUrl} {...ENGLISH}>
        <Colophon node={article} target={target} />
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

function line(node: TextBlock | undefined, role: string, target: RenderTarget): Child {
  return (
    node && (
      <p id={node.id} class={role} dir={dir(node.children, target)}>
        {inlines(node.children, target)}
      </p>
    )
  );
}

const Byline: FC<ViewProps<Article>> = ({
  node: { author, publication, publishedAt, readingMinutes, closingNotice },
  target,
}) => {
  const credit = ({ name, url }: Credit): Child =>
    url ? (
      <a href={target.href({ url })} dir="auto">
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
