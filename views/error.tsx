import type { FC } from 'hono/jsx';
import type { Explanation } from './explanations.ts';
import { Layout, type SiteInfo } from './layout.tsx';
import { PasteBox } from './paste-box.tsx';

interface Props {
  site: SiteInfo;
  explanation: Explanation;
  /** The same address on Medium. */
  original: string;
}

export const ErrorPage: FC<Props> = ({ site, explanation: { status, title, cause, advice }, original }) => (
  <Layout site={site} title={`${title} · Offprint`} description={cause}>
    <article>
      <header>
        <p class="kicker">Error {status}</p>
        <h1>{title}</h1>
      </header>
      <p>{cause}</p>
      <p>{advice}</p>
      <p>
        You can also <a href={original}>open this address on Medium</a>, which will see your visit.
      </p>
      <PasteBox base={site.base} />
    </article>
  </Layout>
);
