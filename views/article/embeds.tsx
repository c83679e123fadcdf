import type { FC } from 'hono/jsx';
import type { Card, Embed } from '../../src/article/nodes.ts';
import { ENGLISH } from './english.ts';
import { Caption } from './figure.tsx';
import type { On } from './output.ts';

const SANDBOX = 'allow-scripts allow-same-origin allow-popups allow-presentation';

export const EmbedView: FC<On<Embed>> = ({ node, output }) => {
  const { id, title, provider, frame, caption } = node;
  return (
    <figure id={id} class="embed">
      <div>
        {frame && output.showsFrames && (
          <div class="frame">
            {/* Holds the frame's ratio at any width, with no inline style. */}
            <svg viewBox={`0 0 ${frame.width} ${frame.height}`} aria-hidden="true" />
            <iframe
              src={frame.url}
              title={title}
              width={frame.width}
              height={frame.height}
              sandbox={SANDBOX}
              loading="lazy"
              allowfullscreen
            />
          </div>
        )}
        <div class="card">
          <Title node={node} output={output} />
          {node.gap && <p {...ENGLISH}>{node.gap}</p>}
          {provider && <p class="card-site">{provider}</p>}
          {frame && output.framesHref && (
            <p class="card-offer" {...ENGLISH}>
              <a href={`${output.framesHref}#${id ?? ''}`} rel="nofollow">
                Load it here
              </a>
              , with this page’s other embeds. Embedly and {provider || 'the provider'} will then see your visit.
            </p>
          )}
        </div>
      </div>
      <Caption node={caption} output={output} />
    </figure>
  );
};

export const CardView: FC<On<Card>> = ({ node, output }) => (
  <div id={node.id} class="card">
    <Title node={node} output={output} />
    {node.description && <p>{node.description}</p>}
    {node.site && <p class="card-site">{node.site}</p>}
  </div>
);

const Title: FC<On<Card | Embed>> = ({ node: { title, link }, output }) => (
  <p class="card-title">{link ? <a href={output.href(link)}>{title}</a> : title}</p>
);
