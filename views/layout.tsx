import { raw } from 'hono/html';
import type { Child, FC, PropsWithChildren } from 'hono/jsx';

/** What every page links to. It holds nothing of a request, so one page serves every reader, on any domain. */
export interface SiteInfo {
  /** The sub-path that the instance lives under, or an empty string. */
  base: string;
  /** APP_DOMAIN. */
  url?: string;
  operatorNote?: string;
  showsPreviews: boolean;
  stylesheet: string;
  /** Preloaded, so that a title does not gain a line when its font arrives. */
  textFont: string;
  icon: string;
}

interface Props {
  site: SiteInfo;
  title: string;
  description: string;
  canonicalUrl?: string;
  language?: string;
  direction?: 'ltr' | 'rtl';
  /** An article's <meta> tags, for reader views and link previews. */
  metadata?: Child;
  /** Whether a wide screen keeps a margin beside the text. */
  hasMargin?: boolean;
}

export const Layout: FC<PropsWithChildren<Props>> = (props) => {
  const { site, language = 'en', direction = 'ltr', hasMargin, children } = props;
  return (
    <>
      {raw('<!doctype html>')}
      <html lang={language} dir={direction}>
        <Head {...props} />
        <body class={hasMargin ? 'with-margin' : undefined}>
          <nav class="masthead" lang="en" aria-label="Offprint">
            <a href={`${site.base}/`}>Offprint</a> <a href={`${site.base}/faq`}>FAQ</a>
          </nav>
          <main>{children}</main>
        </body>
      </html>
    </>
  );
};

export const OperatorNote: FC<{ site: SiteInfo }> = ({ site: { operatorNote } }) =>
  operatorNote ? (
    <p class="notice">
      From this instance’s operator: <bdi>{operatorNote}</bdi>
    </p>
  ) : null;

const Head: FC<Props> = ({
  site: { base, stylesheet, textFont, icon },
  title,
  description,
  canonicalUrl,
  metadata,
}) => (
  <head>
    <meta charset="utf-8" />
    <meta name="viewport" content="width=device-width, initial-scale=1" />
    <title>{title}</title>
    <meta name="description" content={description} />
    {canonicalUrl && <link rel="canonical" href={canonicalUrl} />}
    {metadata}
    <link rel="stylesheet" href={stylesheet} />
    <link rel="preload" href={textFont} as="font" type="font/woff2" crossorigin="anonymous" />
    <link rel="icon" href={icon} type="image/svg+xml" />
    <link rel="manifest" href={`${base}/_/manifest.json`} crossorigin="use-credentials" />
    <link
      rel="search"
      href={`${base}/_/opensearch.xml`}
      type="application/opensearchdescription+xml"
      title="Offprint"
    />
  </head>
);
