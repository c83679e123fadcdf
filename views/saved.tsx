// An article as a file of its own.
import { raw } from 'hono/html';
import type { FC, PropsWithChildren } from 'hono/jsx';
import { bookContentsOf } from '../src/article/contents.ts';
import { usesMargin } from '../src/article/margin.ts';
import type { Article } from '../src/article/nodes.ts';
import { ArticleView } from './article/article.tsx';
import { ContentsList } from './article/contents.tsx';
import type { ViewProps } from './article/context.ts';

const POLICY = "default-src 'none'; style-src 'unsafe-inline'; font-src data:; img-src data:";

/** `css` is our own, and is trusted. */
export const StandalonePage: FC<ViewProps<Article> & { css: string; lacks: string[] }> = ({
  node,
  context,
  css,
  lacks,
}) => (
  <>
    {raw('<!doctype html>')}
    <html lang={node.language} dir={node.direction}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <meta name="referrer" content="no-referrer" />
        <meta http-equiv="Content-Security-Policy" content={POLICY} />
        <meta name="offprint:lacks" content={lacks.join(' ')} />
        <title>{node.title.text}</title>
        <style>{raw(css)}</style>
      </head>
      <body class={usesMargin(node, false) ? 'with-margin' : undefined}>
        <main>
          <ArticleView node={node} context={context} />
        </main>
      </body>
    </html>
  </>
);

export const Chapter: FC<ViewProps<Article>> = ({ node, context }) => (
  <Xhtml article={node}>
    <ArticleView node={node} context={context} />
  </Xhtml>
);

export const Navigation: FC<{ article: Article; chapter: string }> = ({ article, chapter }) => (
  <Xhtml article={article}>
    <nav epub:type="toc">
      <ContentsList entries={bookContentsOf(article)} postDirection={article.direction} file={chapter} />
    </nav>
  </Xhtml>
);

const Xhtml: FC<PropsWithChildren<{ article: Article }>> = ({ article: { title, language, direction }, children }) => (
  <>
    {raw('<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE html>')}
    <html
      xmlns="http://www.w3.org/1999/xhtml"
      xmlns:epub="http://www.idpf.org/2007/ops"
      lang={language}
      xml:lang={language}
      dir={direction}
    >
      <head>
        <title>{title.text}</title>
        <link rel="stylesheet" href="style.css" />
      </head>
      <body>{children}</body>
    </html>
  </>
);
