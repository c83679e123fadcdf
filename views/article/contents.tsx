import type { FC } from 'hono/jsx';
import type { ContentsEntry } from '../../src/article/contents.ts';
import { type Direction, directionOf } from '../../src/article/direction.ts';

interface Props {
  entries: ContentsEntry[];
  postDirection: Direction;
  /** The document that the links lead to, if it is not the current one. */
  file?: string;
}

export const ContentsList: FC<Props> = ({ entries, postDirection, file = '' }) => (
  <ol>
    {entries.map(({ id, label, children }) => (
      <li>
        <a href={id ? `${file}#${id}` : file} dir={directionOf([{ type: 'text', value: label }], postDirection)}>
          {label}
        </a>
        {children.length > 0 && <ContentsList entries={children} postDirection={postDirection} file={file} />}
      </li>
    ))}
  </ol>
);

/** For mouse users only: the table of contents serves keyboards and screen readers. The stylesheet adds its symbol. */
export const HeadingAnchor: FC<{ id: string }> = ({ id }) => (
  // biome-ignore lint/a11y: the link is deliberately empty, hidden from screen readers and out of the tab order.
  <a class="anchor" href={`#${id}`} aria-hidden="true" tabindex={-1} />
);
