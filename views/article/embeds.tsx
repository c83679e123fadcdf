// Reader views keep a <section> and drop an <aside>, and would drop a <div> that is mostly a link.
import type { FC, PropsWithChildren } from 'hono/jsx';
import type { Card, Embed } from '../../src/article/nodes.ts';
import { ENGLISH } from './english.ts';
import { Caption } from './figure.tsx';
import type { On } from './output.ts';

const SANDBOX = 'allow-scripts allow-same-origin allow-popups allow-popups-to-escape-sandbox allow-presentation';

export const EmbedView: FC<On<Embed>> = ({ node, output }) => {
  const { id, title, provider, frame, preview, gap, caption } = node;
  const isLive = frame && output.showsFrames;
  const picture = preview && !isLive ? output.preview?.(preview.id) : undefined;
  return (
    <figure id={id} class="embed">
      <section>
        {isLive && <Frame title={title} {...frame} />}
        {picture && preview?.isWhole ? (
          <>
            <img src={picture} alt="" loading="lazy" />
            <p class="credit">
              <Title node={node} output={output} />
            </p>
          </>
        ) : (
          <Box node={node} output={output} picture={picture}>
            {gap && <p {...ENGLISH}>{gap}</p>}
            {provider && <p class="card-site">{provider}</p>}
            {frame && output.framesHref && (
              <aside class="card-offer" {...ENGLISH}>
                <a href={`${output.framesHref}#${id ?? ''}`} rel="nofollow">
                  Load it here
                </a>
                , with this page’s other embeds. Embedly and {provider || 'the provider'} will then see your visit.
              </aside>
            )}
          </Box>
        )}
      </section>
      <Caption node={caption} output={output} />
    </figure>
  );
};

export const CardView: FC<On<Card>> = ({ node, output }) => (
  <Box id={node.id} node={node} output={output} picture={node.thumbnail && output.preview?.(node.thumbnail)}>
    {node.description && <p>{node.description}</p>}
    {node.site && <p class="card-site">{node.site}</p>}
  </Box>
);

const Box: FC<PropsWithChildren<On<Card | Embed> & { id?: string; picture?: string }>> = ({
  id,
  node,
  output,
  picture,
  children,
}) => (
  <section id={id} class="card">
    {picture && <img src={picture} alt="" loading="lazy" />}
    <section>
      <p class="card-title">
        <Title node={node} output={output} />
      </p>
      {children}
    </section>
  </section>
);

const Title: FC<On<Card | Embed>> = ({ node: { title, link }, output }) =>
  link ? <a href={output.href(link)}>{title}</a> : <span>{title}</span>;

const Frame: FC<NonNullable<Embed['frame']> & { title: string }> = ({ url, title, width, height }) => (
  <div class="frame">
    {/* Holds the frame's ratio at any width, with no inline style. */}
    <svg viewBox={`0 0 ${width} ${height}`} aria-hidden="true" />
    <iframe
      src={url}
      title={title}
      width={width}
      height={height}
      sandbox={SANDBOX}
      allow="encrypted-media"
      loading="lazy"
      allowfullscreen
    />
  </div>
);
