import { raw } from 'hono/html';
import type { FC, PropsWithChildren } from 'hono/jsx';

/** What every page links to. It holds no host name, so one page serves every reader by any address. */
export interface Chrome {
  /** The sub-path that the instance lives under, or nothing. */
  base: string;
  stylesheet: string;
  icon: string;
}

interface Props {
  chrome: Chrome;
  title: string;
  description: string;
  canonicalUrl?: string;
  language?: string;
  direction?: 'ltr' | 'rtl';
}

export const Layout: FC<PropsWithChildren<Props>> = ({
  chrome,
  title,
  description,
  canonicalUrl,
  language = 'en',
  direction = 'ltr',
  children,
}) => (
  <>
    {raw('<!doctype html>')}
    <html lang={language} dir={direction}>
      <head>
        <meta charset="utf-8" />
        <meta name="viewport" content="width=device-width, initial-scale=1" />
        <title>{title}</title>
        <meta name="description" content={description} />
        {canonicalUrl && <link rel="canonical" href={canonicalUrl} />}
        <link rel="stylesheet" href={chrome.stylesheet} />
        <link rel="icon" href={chrome.icon} type="image/svg+xml" />
        <link rel="manifest" href={`${chrome.base}/_/manifest.json`} />
        <link
          rel="search"
          href={`${chrome.base}/_/opensearch.xml`}
          type="application/opensearchdescription+xml"
          title="Offprint"
        />
      </head>
      <body>
        <nav class="masthead" lang="en" aria-label="Offprint">
          <a href={`${chrome.base}/`}>Offprint</a> <a href={`${chrome.base}/faq`}>FAQ</a>
        </nav>
        <main>{children}</main>
      </body>
    </html>
  </>
);
