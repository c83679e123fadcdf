import type { FC } from 'hono/jsx';
import { MEDIUM } from '../src/url/domains.ts';
import { withNoRedirect } from '../src/url/original.ts';
import { withoutScheme } from '../src/url/parts.ts';
import { Layout, OperatorNote, type SiteInfo } from './layout.tsx';
import { PasteBox } from './paste-box.tsx';

const SUMMARY = 'Read Medium articles in a calm page, with no script, no cookie and no request to anyone else.';

interface Props {
  site: SiteInfo;
  /** The instance's public URL. */
  instance: string;
  version: string;
  /** Medium's API is refusing the instance. */
  isRefused: boolean;
}

export const HomePage: FC<Props> = ({ site, instance, version, isRefused }) => (
  <Layout site={site} title="Offprint" description={SUMMARY} canonicalUrl={`${instance}/`}>
    <article>
      <header>
        <h1>Offprint</h1>
        <p class="subtitle">{SUMMARY}</p>
      </header>
      {isRefused && (
        <p class="notice" role="note">
          Medium is refusing this instance. For now it can show only the posts that it has kept, and the ten newest of
          an author or a publication. A redirect will lead to an error for any other.{' '}
          <a href={`${site.base}/faq#refused`}>Why?</a>
        </p>
      )}
      <OperatorNote site={site} />
      <PasteBox base={site.base} />
      <p>
        Or see <a href={`${site.base}/example`}>an example</a> first.
      </p>

      <h2>Change the address</h2>
      <p>Put this instance’s name and a slash in front of a post’s whole address.</p>
      <p class="swap">
        <code>
          <ins>{withoutScheme(instance)}/</ins>
          <wbr />
          author.medium.com/a-post-0123456789ab
        </code>
      </p>
      <p>
        Where the address starts with just <code>medium.com</code>, you can swap that instead.
      </p>
      <p class="swap">
        <code>
          <del>medium.com</del>/@author/a-post-0123456789ab
        </code>
        <code>
          <ins>{withoutScheme(instance)}</ins>/@author/a-post-0123456789ab
        </code>
      </p>

      <h2>Redirect automatically</h2>
      <h3>Firefox</h3>
      <p>
        Install <a href="https://github.com/einaregilsson/Redirector">Redirector</a>,{' '}
        <a href={`${site.base}/redirection_config`}>download this instance’s rules</a>, then choose{' '}
        <i>Edit Redirects</i> and <i>Import</i>. They leave signing in, settings and writing on Medium.
      </p>
      <p>
        <strong>Delete any older rules for Medium first</strong>, because they win over newer ones.
      </p>
      <p>
        Or use <a href="https://github.com/libredirect/browser_extension">LibRedirect</a>: turn on <i>Medium</i>, choose{' '}
        <i>Scribe</i>, add <code>{instance}</code> as a custom instance and remove the others. It forwards sign-in links
        too, with their tokens, so turn it off while you sign in or write.
      </p>

      <h3>Chrome, Edge and Brave</h3>
      <p>
        Chromium, which they are built on, no longer loads those two extensions.{' '}
        <a href={`${site.base}/_/extension.zip`}>Download this instance’s own</a> and unzip it into a folder that you
        will keep. At <code>chrome://extensions</code>, turn on <i>Developer mode</i>, choose <i>Load unpacked</i> and
        pick the folder. Leave <i>Developer mode</i> on, or the browser disables the extension. It has no script: only
        an icon, a list of hosts and the same rules.
      </p>

      <h3>Safari, phones and any other browser</h3>
      <p>
        Bookmark <a href={bookmarklet(instance)}>Read in Offprint</a>, and open that bookmark while you are on a post at
        any domain. In Chromium browsers on Android, you can also install this site and share links to it.
      </p>
      <footer>
        <span>Offprint {version}</span> <a href={withNoRedirect(`${MEDIUM}/`)}>Go to Medium itself</a>{' '}
        <a href={`${site.base}/faq`}>Questions and answers</a>
      </footer>
    </article>
  </Layout>
);

function bookmarklet(instance: string): string {
  return `javascript:void(location.href=${JSON.stringify(`${instance}/?url=`)}+encodeURIComponent(location.href))`;
}
