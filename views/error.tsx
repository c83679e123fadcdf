import type { FC } from 'hono/jsx';
import type { Explanation } from './explanations.ts';
import { Layout, OperatorNote, type SiteInfo } from './layout.tsx';
import { PasteBox } from './paste-box.tsx';

interface Props {
  site: SiteInfo;
  explanation: Explanation;
  /** The requested URL on Medium. */
  original?: string;
  /** Other places that may have the post. */
  elsewhere: { name: string; url: string }[];
  isUpstreamFault: boolean;
  /** The URL only ends as a post's does, and Medium could not be asked whether it is one. */
  isDoubtful: boolean;
  /** For the paste box to hold. */
  pasted?: string;
}

export const ErrorPage: FC<Props> = ({
  site,
  explanation: { status, title, cause, advice },
  original,
  elsewhere,
  isUpstreamFault,
  isDoubtful,
  pasted,
}) => (
  <Layout site={site} title={`${title} · Offprint`} description={cause}>
    <article>
      <header>
        <p class="kicker">Error {status}</p>
        <h1>{title}</h1>
      </header>
      <p>{cause}</p>
      <p>{advice}</p>
      {isDoubtful && <p>This address is on another site, so it may well not be a Medium post at all.</p>}
      <OperatorNote site={site} />
      <PasteBox base={site.base} value={pasted} />
      {elsewhere.length > 0 && (
        <>
          <p>The same post may be at:</p>
          <ul>
            {elsewhere.map(({ name, url }) => (
              <li>
                <a href={url}>{name}</a>
              </li>
            ))}
          </ul>
        </>
      )}
      {original && (
        <p>
          You can also <a href={original}>open it on Medium</a>, which will see your visit.
        </p>
      )}
      {isUpstreamFault && (
        <footer>
          <span>
            If you run this instance, <code>offprint doctor</code> says what Medium gives it, and what to try.
          </span>
        </footer>
      )}
    </article>
  </Layout>
);
