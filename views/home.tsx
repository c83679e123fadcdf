import type { FC } from 'hono/jsx';
import { Layout, type SiteInfo } from './layout.tsx';
import { PasteBox } from './paste-box.tsx';

const SUMMARY = 'Read Medium articles in a calm page, with no script, no cookie and no request to anyone else.';

interface Props {
  site: SiteInfo;
  /** The instance's public address. */
  instance: string;
  version: string;
}

export const HomePage: FC<Props> = ({ site, instance, version }) => (
  <Layout site={site} title="Offprint" description={SUMMARY} canonicalUrl={`${instance}/`}>
    <article>
      <header>
        <h1>Offprint</h1>
        <p class="subtitle">{SUMMARY}</p>
      </header>
      <PasteBox base={site.base} />
      <p>
        Or see <a href={`${site.base}/example`}>an example</a> first.
      </p>

      <h2>Swap the domain</h2>
      <p>In a post’s address, put this instance’s name in place of Medium’s, and leave the rest as it is.</p>
      <p class="swap">
        <code>
          <del>medium.com</del>/@author/a-post-0123456789ab
        </code>
        <code>
          <ins>{instance.replace(/^https?:\/\//, '')}</ins>/@author/a-post-0123456789ab
        </code>
      </p>

      <h2>Redirect automatically</h2>
      <p>
        With the <a href="https://github.com/einaregilsson/Redirector">Redirector</a> extension,{' '}
        <a href={`${site.base}/redirection_config`}>download this instance’s rules</a>, then choose{' '}
        <i>Edit Redirects</i> and <i>Import</i>. Delete any older rules for Medium first, since the older ones win.
      </p>
      <p>
        With <a href="https://github.com/libredirect/browser_extension">LibRedirect</a>, turn on <i>Medium</i> in its
        settings, choose <i>Scribe</i> as the front end, and add <code>{instance}</code> as your own custom instance.
        Remove the others from the list.
      </p>
      <p>
        With no extension, drag <a href={bookmarklet(instance)}>Read in Offprint</a> to your bookmarks bar, and click it
        on a post at any domain. Your browser can also add this site as a search engine, and a phone can install it and
        share links to it.
      </p>
      <footer>
        <span>Offprint {version}</span> <a href={`${site.base}/faq`}>Questions and answers</a>
      </footer>
    </article>
  </Layout>
);

function bookmarklet(instance: string): string {
  return `javascript:void(location.href=${JSON.stringify(`${instance}/?url=`)}+encodeURIComponent(location.href))`;
}
