import type { FC } from 'hono/jsx';
import { Layout, OperatorNote, type SiteInfo } from './layout.tsx';

export const FaqPage: FC<{ site: SiteInfo; instance: string }> = ({ site, instance }) => (
  <Layout
    site={site}
    title="Questions and answers · Offprint"
    description="What Offprint shows, what it does not, and who can see what you read."
    canonicalUrl={`${instance}/faq`}
  >
    <article>
      <header>
        <h1>Questions and answers</h1>
      </header>
      <OperatorNote site={site} />

      <h2 id="custom-domains">What about posts on custom domains?</h2>
      <p>
        Many publications use Medium under a domain of their own. You can tell by the end of the address, which is a
        dozen or so letters and digits, such as <code>-0123456789ab</code>. Put <code>{instance}/</code> in front of the
        whole address, or paste it on the <a href={`${site.base}/`}>home page</a>. Keep the domain in it: that tells the
        instance where to look when Medium refuses.
      </p>
      <p>
        There are thousands of such domains, and the redirect rules know only the larger ones. The bookmarklet on the
        home page works on all of them.
      </p>

      <h2 id="member-only">Can I read member-only posts?</h2>
      <p>
        Only their opening. Offprint shows what Medium gives any anonymous visitor, and does not get around the paywall.
        If the author has shared a Friend Link, which has <code>?sk=</code> in it, that link opens the whole post here
        as it does on Medium.
      </p>

      <h2 id="profiles">Why are there no profiles, tags or searches?</h2>
      <p>
        Offprint is for reading a post that you already have the address of. Pages that lead on to more pages draw
        crawlers, and crawlers are what gets an instance blocked by Medium. Each such page gives you a link to it on
        Medium instead.
      </p>

      <h2 id="instance-sees">What can this instance see?</h2>
      <p>
        What any web server can: your IP address, your browser’s headers, and the addresses that you ask for, Friend
        Links included. Offprint writes none of that to its log. It counts your uncached requests for one minute under a
        short hash of your IP address, and keeps copies of posts and images with no record of who read them. The
        operator’s own proxy or host may keep logs, so choose an instance that you trust, or run one.
      </p>

      <h2 id="medium-sees">What can Medium see?</h2>
      <p>
        That this instance asked for a post, an image or a short link, and when. It also gets the key of a Friend Link.
        It gets nothing of yours: no IP address, no header and no cookie. A post or an image that the instance has kept
        is not asked for again while it is fresh, but an image over 2 MB is fetched for each view. GitHub likewise sees
        only that the instance asked for a gist, and YouTube and Giphy that it asked for an embed’s picture.
      </p>
      <p>
        There are two ways out, and you choose both. Following a link takes you to that site, which is not told where
        you came from. Choosing <i>Load it here</i> on an embed lets Embedly and the embed’s provider see your visit and
        run their scripts inside a frame.
      </p>

      <h2 id="keep">Can I keep an article?</h2>
      <p>Yes. The foot of each article has links to it as Markdown and as EPUB, and it prints well.</p>

      <h2 id="refused">Why does it say that Medium is refusing this instance?</h2>
      <p>
        Medium turns away servers that it takes for bots, often for weeks. Offprint then waits, and does not try to pass
        as something else. Meanwhile it shows the posts that it has kept, and the ten newest of an author or a
        publication, from their public feed. To find that feed it needs the post’s whole address, with the author’s name
        or the publication’s domain in it. Its operator can also have it follow some writers, and keep each new post of
        theirs.
      </p>
    </article>
  </Layout>
);
