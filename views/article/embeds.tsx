// Reader views keep a <section> and drop an <aside>, and would drop a <div> that is mostly a link.
import type { FC, PropsWithChildren } from 'hono/jsx';
import type { Card, Embed } from '../../src/article/nodes.ts';
import type { ImageSource, ViewProps } from './context.ts';
import { ENGLISH } from './english.ts';
import { Caption } from './figure.tsx';
import { textDir } from './inlines.tsx';
import { Picture } from './picture.tsx';

const SANDBOX = 'allow-scripts allow-same-origin allow-popups allow-popups-to-escape-sandbox allow-presentation';

export const EmbedView: FC<ViewProps<Embed>> = ({ node, context }) => {
  const { id, title, provider, frame, preview, notice, caption } = node;
  const isLive = frame && context.showsFrames;
  const picture = preview && !isLive ? context.preview?.(preview.id) : undefined;
  return (
    <figure id={id} class="embed">
      <section>
        {isLive && <Frame title={title} {...frame} />}
        {picture && preview?.isWhole ? (
          <>
            <div class="gif">
              <AspectRatio width={preview.width} height={preview.height} />
              <Picture source={picture} alt="" />
            </div>
            <p class="credit" dir={textDir(title, context)}>
              <Title node={node} context={context} />
            </p>
          </>
        ) : (
          <Box node={node} context={context} picture={picture}>
            {notice && <p {...ENGLISH}>{notice}</p>}
            {provider && <p class="card-site">{provider}</p>}
            {frame && context.framesHref && (
              <aside class="card-offer" {...ENGLISH}>
                <a href={`${context.framesHref}#${id ?? ''}`} rel="nofollow">
                  Load it here
                </a>
                , with this page’s other embeds. Embedly and {provider || 'the provider'} will then see your visit.
              </aside>
            )}
          </Box>
        )}
      </section>
      <Caption node={caption} context={context} />
    </figure>
  );
};

export const CardView: FC<ViewProps<Card>> = ({ node, context }) => (
  <Box
    id={node.id}
    node={node}
    context={context}
    picture={node.thumbnail ? context.preview?.(node.thumbnail) : undefined}
  >
    {node.description && <p dir={textDir(node.description, context)}>{node.description}</p>}
    {node.site && <p class="card-site">{node.site}</p>}
  </Box>
);

const Box: FC<PropsWithChildren<ViewProps<Card | Embed> & { id?: string; picture?: ImageSource }>> = ({
  id,
  node,
  context,
  picture,
  children,
}) => (
  <section id={id} class="card">
    {picture && (
      <div class="card-image">
        <Picture source={picture} alt="" />
      </div>
    )}
    <section>
      <p class="card-title" dir={textDir(node.title, context)}>
        <Title node={node} context={context} />
      </p>
      {children}
    </section>
  </section>
);

const Title: FC<ViewProps<Card | Embed>> = ({ node: { title, link }, context }) =>
  link ? <a href={context.href(link)}>{title}</a> : <span>{title}</span>;

const Frame: FC<NonNullable<Embed['frame']> & { title: string }> = ({ url, title, width, height }) => (
  <div class="frame">
    <AspectRatio width={width} height={height} />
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

/** Gives its parent this shape at any width, before the content arrives and with no inline style. */
const AspectRatio: FC<{ width: number; height: number }> = ({ width, height }) => (
  <svg viewBox={`0 0 ${width} ${height}`} aria-hidden="true" />
);
